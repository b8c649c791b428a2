import type { Bit, UInt } from "../../../dsl/bits.js";
import { input, output, type Port } from "../../../dsl/module.js";
import type { Random } from "../../../gatesim/random.js";
import { bitsFor } from "../../../netlist/integers.js";
import type { InputValues } from "../../steps.js";
import { checkAnswer, checkMethods } from "../answers.js";
import type { SpeculativeModel } from "../model.js";
import type { Protocol } from "../protocol.js";
import { FetchMachine } from "./machine.js";
import { BranchQueue, Cycle, INPUTS } from "./queue.js";
import { Tape } from "./tape.js";

const MOST_SLOTS = 4096;

/** The ports of a predictor with branches in flight. */
export type SpeculativePorts = {
  /** Takes the branch at `pc` in flight, if `ready` is high. */
  readonly fetch: Port<"input", Bit>;
  /** The low bits of that branch's address, after the shift. */
  readonly pc: Port<"input", UInt>;
  /** A branch's outcome is known. A misprediction drops every younger branch. */
  readonly resolve: Port<"input", Bit>;
  /** The tag of the branch that resolves. */
  readonly resolveTag: Port<"input", UInt>;
  /** Its outcome. */
  readonly taken: Port<"input", Bit>;
  /** Retires the oldest branch, in a later cycle than it resolved. */
  readonly commit: Port<"input", Bit>;
  /** Low when the ring is full, and in a repair. */
  readonly ready: Port<"output", Bit>;
  /** High for as many cycles as the model's `repair` returned. */
  readonly recovering: Port<"output", Bit>;
  /** The tag that a fetch gets. */
  readonly tag: Port<"output", UInt>;
  /** For the branch at `pc`; high is taken. */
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
  checkAnswer(slots, MOST_SLOTS, "inFlight()", 1);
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
