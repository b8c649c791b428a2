import { defineModule, type Module, mux, output, recordPorts } from "latchwork";
import { conditionComparator, delayed, gshareTable, registerFile } from "latchwork/parts";
import { DECODED_PORTS } from "../../decoded-ports.js";
import { rivalGshare } from "../../rival-gshare.js";
import type { BackwardBranchParameters } from "../parameters.js";
import { loopTable, stepped } from "./loop-table.js";

/** The paper's predictor: it reads the registers at decode, and adds a step to one whose write has not yet arrived. */
export function SniffingLoops(parameters: BackwardBranchParameters): Module {
  const { valueBits, registerBits } = parameters;
  const ports = recordPorts([...DECODED_PORTS, "prediction", "target"], { value: valueBits, register: registerBits });

  return defineModule("SniffingLoops", { ...ports, answered: output(1) }, (io) => {
    const { valid, pc, target, taken } = io;
    const late = {
      writes: delayed("lateWrites", io.writes, 1, { enable: valid }),
      index: delayed("lateDestination", io.destination, 1, { enable: valid }),
      value: delayed("lateResult", io.result, 1, { enable: valid }),
    };
    const registers = registerFile("registers", valueBits, { count: 2 ** registerBits });
    registers.write({ enable: valid.and(late.writes), index: late.index, value: late.value });
    const visible = [
      mux(io.readsA, registers.read(io.registerA), 0).named("visibleA"),
      mux(io.readsB, registers.read(io.registerB), io.constant).named("visibleB"),
    ];
    const isLate = [
      io.readsA.and(late.writes, late.index.eq(io.registerA)).named("isLateA"),
      io.readsB.and(late.writes, late.index.eq(io.registerB)).named("isLateB"),
    ];

    const branch = { train: valid.and(io.kind.is("conditional")), pc, target, taken };
    const entry = loopTable(parameters, branch, visible);
    const [a, b] = visible.map((value, at) => stepped(value, mux(isLate[at], entry.newSteps[at], 0)));
    const guess = conditionComparator(io.condition, a, b).named("guess");
    io.answered.assign(entry.isEnlisted.or(entry.isRegistered));
    io.prediction.assign(mux(io.answered, guess, gshareTable("gshare", rivalGshare(parameters), branch).prediction));
    entry.update(io.answered, guess);
  });
}
