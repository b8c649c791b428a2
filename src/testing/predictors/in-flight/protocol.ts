import type { Bit, UInt } from "../../../dsl/bits.js";
import { input, output, type Port } from "../../../dsl/module.js";
import type { Random } from "../../../gatesim/random.js";
import { LatchworkError, showHostValue } from "../../../netlist/errors.js";
import { bitsFor } from "../../../netlist/integers.js";
import type { InputValues } from "../../stimulus.js";
import type { SpeculativeModel } from "../model.js";
import { checkMethods, type Protocol } from "../protocol.js";
import { FetchMachine } from "./machine.js";
import { BranchQueue, Cycle, INPUTS } from "./queue.js";
import { Tape } from "./tape.js";

const MOST_SLOTS = 4096;

export type SpeculativePorts = {
  readonly fetch: Port<"input", Bit>;
  readonly pc: Port<"input", UInt>;
  readonly resolve: Port<"input", Bit>;
  readonly resolveTag: Port<"input", UInt>;
  readonly taken: Port<"input", Bit>;
  readonly commit: Port<"input", Bit>;
  readonly ready: Port<"output", Bit>;
  readonly recovering: Port<"output", Bit>;
  readonly tag: Port<"output", UInt>;
  readonly prediction: Port<"output", Bit>;
};

/**
 * In one cycle: `fetch` takes the branch at `pc` in flight as `tag`, if `ready` is high; `resolve` says that the branch
 * `resolveTag` went the way of `taken`; and `commit` retires the oldest. While `recovering` is high all three are ignored.
 */
export function speculativePorts(pcWidth: number, inFlight: number): SpeculativePorts {
  const tagWidth = bitsFor(inFlight);
  return {
    ...{ fetch: input(1), pc: input(pcWidth), resolve: input(1), resolveTag: input(tagWidth), taken: input(1) },
    ...{ commit: input(1), ready: output(1), recovering: output(1), tag: output(tagWidth), prediction: output(1) },
  };
}

/** A cycle's inputs, with noise on those that the circuit must ignore. */
function withNoise(cycle: Cycle, random: Random, pcWidth: number, slots: number): InputValues {
  const strobe = (value: number): number => (cycle.recovering ? random.below(2) : value);
  return {
    fetch: strobe(cycle.fetch),
    resolve: strobe(cycle.resolve),
    commit: strobe(cycle.commit),
    pc: cycle.pc % 2 ** pcWidth,
    resolveTag: cycle.resolve ? cycle.resolveTag : random.below(slots),
    taken: cycle.resolve ? cycle.taken : random.below(2),
  };
}

/** Up to `slots` branches are between fetch and commit. */
export function inFlight(makeModel: () => SpeculativeModel, slots: number): Protocol {
  if (!Number.isInteger(slots) || slots < 1 || slots > MOST_SLOTS)
    throw new LatchworkError(`inFlight() gave ${showHostValue(slots)}`, `Give a whole number from 1 to ${MOST_SLOTS}.`);
  const startQueue = (): BranchQueue =>
    new BranchQueue(checkMethods(makeModel(), ["fetch", "repair", "commit"]), slots);
  return {
    ports: speculativePorts(1, slots),
    portsFunction: "speculativePorts(pcWidth, inFlight)",
    start: () => new FetchMachine(startQueue()),

    startInStep(sim, pcMask) {
      const tape = new Tape(sim, pcMask);
      return {
        model: new FetchMachine(startQueue(), (cycle, isLast) => tape.record(cycle, isLast)),
        follow: () => tape.take(),
      };
    },

    cycleModel() {
      const [queue, cycle] = [startQueue(), new Cycle()];
      return (inputs: Record<string, bigint>) => {
        for (const name of INPUTS) cycle[name] = Number(inputs[name]);
        queue.step(cycle);
        const { ready, recovering, tag } = cycle;
        return { ready, recovering, tag, prediction: cycle.fetch && ready ? cycle.prediction : null };
      };
    },

    *cycles(branches, random, pcWidth) {
      const cycles: InputValues[] = [];
      const machine = new FetchMachine(startQueue(), (cycle) => cycles.push(withNoise(cycle, random, pcWidth, slots)));
      for (const { pc, taken } of branches) {
        machine.update(pc, taken);
        yield* cycles.splice(0);
      }
    },
  };
}
