import {
  bundle,
  constant,
  currentReset,
  defineModule,
  instance,
  type Module,
  mux,
  output,
  recordPorts,
  register,
  select,
  type UInt,
  unsigned,
  when,
} from "latchwork";
import { AssociativeTable, bypass, conditionComparator, delayed, registerFile } from "latchwork/parts";
import { PC_BITS } from "../../common-parameters.js";
import { DECODED_PORTS } from "../../decoded-ports.js";
import type { BackwardBranchParameters } from "../parameters.js";

/** A branch's outcome is worked out again whenever the instruction that last fed it writes. */
export function PrecomputedBranches({
  entryBits,
  valueBits,
  registerBits,
  distance,
}: BackwardBranchParameters): Module {
  const ports = recordPorts([...DECODED_PORTS, "prediction"], { value: valueBits, register: registerBits });
  const source = bundle({ reads: 1, index: unsigned(registerBits), producer: PC_BITS });
  const test = bundle({ condition: 4, a: source, b: source, constant: unsigned(valueBits) });
  const write = bundle({ writes: 1, pc: PC_BITS, index: unsigned(registerBits), value: unsigned(valueBits) });

  return defineModule("PrecomputedBranches", { ...ports, answered: output(1) }, (io) => {
    const { pc, writes, destination } = io;
    // The entries have no reset, so an unknown request during one must not reach them.
    const valid = io.valid.and(currentReset().not());
    const writers = registerFile("writers", pc.width, { count: 2 ** registerBits });
    writers.write({ enable: valid.and(writes), index: destination, value: pc });
    const decoded = constant(test, {
      condition: io.condition,
      a: { reads: io.readsA, index: io.registerA, producer: writers.read(io.registerA) },
      b: { reads: io.readsB, index: io.registerB, producer: writers.read(io.registerB) },
      constant: io.constant,
    });

    const issued = constant(write, { writes, pc, index: destination, value: io.result });
    const due = delayed("inFlight", issued, distance, { enable: valid });
    const landing = { enable: valid.and(due.writes).named("lands"), index: due.index, value: due.value };
    const registers = registerFile("registers", valueBits, { count: 2 ** registerBits });
    registers.write(landing);
    const afterLanding = (index: UInt): UInt => bypass(index, registers.read(index), [landing]);

    const isBranch = valid.and(io.kind.is("conditional"));
    const table = AssociativeTable({ entries: 2 ** entryBits, keyBits: PC_BITS });
    const branches = instance("branches", table, { key: pc, touch: isBranch, remove: 0 });
    branches.install.assign(isBranch.and(branches.hit.not()));
    const visited = mux(branches.hit, branches.slot, branches.newSlot).named("visited");

    // Registers and not a memory, since one write may feed any number of entries at once.
    const outcomes = Array.from({ length: 2 ** entryBits }, (_, slot) => {
      const entry = register(`test${slot}`, test, { initial: 0 });
      const outcome = register(`outcome${slot}`, 1, { initial: 0 });
      const { a, b } = entry;
      const [feedsA, feedsB] = [a, b].map(({ reads, index, producer }) =>
        reads.and(index.eq(due.index), producer.eq(due.pc)),
      );
      const valueA = mux(a.reads, afterLanding(a.index), 0);
      const valueB = mux(b.reads, afterLanding(b.index), entry.constant);
      when(isBranch.and(visited.eq(slot)), () => {
        entry.assign(decoded);
        outcome.assign(io.taken);
      }).elseWhen(landing.enable.and(feedsA.or(feedsB)), () =>
        outcome.assign(conditionComparator(entry.condition, valueA, valueB)),
      );
      return outcome;
    });
    io.answered.assign(branches.hit);
    io.prediction.assign(branches.hit.and(select(branches.slot, outcomes)));
  });
}
