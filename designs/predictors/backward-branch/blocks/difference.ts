import {
  concat,
  constant,
  defineModule,
  instance,
  type Module,
  mux,
  output,
  ram,
  recordPorts,
  unsigned,
} from "latchwork";
import { addOrSubtract, counterAfter, gshareIndex, gshareTable, TaggedTable } from "latchwork/parts";
import { rivalGshare } from "../../rival-gshare.js";
import type { BackwardBranchParameters } from "../parameters.js";

/** A cache of the cases that gshare got wrong, tagged with the difference between the branch's last operands. */
export function BranchDifference(parameters: BackwardBranchParameters): Module {
  const { entryBits, valueBits, cacheBits, indexBits } = parameters;
  const ports = recordPorts(["pc", "valueA", "valueB", "taken", "prediction"], {
    pc: Math.max(entryBits, cacheBits, indexBits),
    value: valueBits,
  });

  return defineModule("BranchDifference", { ...ports, answered: output(1) }, (io) => {
    const { valid, pc, taken } = io;
    const differences = ram("differences", valueBits, { depth: 2 ** entryBits, initial: 0 });
    const difference = addOrSubtract(io.valueA, io.valueB, constant(1, 1)).sum;
    const past = differences.read(pc.truncate(entryBits)).named("past");
    differences.write(pc.truncate(entryBits), difference, { enable: valid });

    const { prediction: usual, history } = gshareTable("gshare", rivalGshare(parameters), { train: valid, pc, taken });
    const set = gshareIndex(pc, history?.truncate(Math.min(history.width, cacheBits)), cacheBits, "bottom");
    const cache = instance("rareEvents", TaggedTable({ setBits: cacheBits, tagBits: valueBits, data: unsigned(2) }), {
      key: concat(past, set),
    });
    cache.write.assign(valid.and(cache.hit.or(usual.ne(taken))));
    cache.next.assign(counterAfter(cache.hit, cache.data, taken));
    io.answered.assign(cache.hit);
    io.prediction.assign(mux(cache.hit, cache.data.msb(), usual));
  });
}
