import type { HostToken } from "../gatesim/handshakes/tokens.js";
import { hostPattern } from "../gatesim/host-values.js";
import { checkCount } from "../gatesim/options.js";
import { Random } from "../gatesim/random.js";
import { inputLayout, writeField } from "../gatesim/rows.js";
import { StandardStimulus } from "../gatesim/signature.js";
import { LatchworkError, plural, showHostValue } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";

/** One cycle's inputs, of which those left out keep their value; or one step's tokens for some input channels. */
export type InputValues = Readonly<Record<string, HostToken | readonly HostToken[] | undefined>>;

/** The standard random stimulus, every combination of the inputs, a list of cycles, or a function that makes each. */
export type Stimulus =
  "random" | "exhaustive" | Iterable<InputValues> | ((random: Random, cycle: number) => InputValues);

/** What a test feeds to the circuit. */
export interface StimulusOptions {
  /** The default is `"random"`. */
  readonly stimulus?: Stimulus;
  /** The default is 1,000, or the whole of a list or of an exhaustive test. */
  readonly cycles?: number;
  /** The default is 1. */
  readonly seed?: number;
}

const DEFAULT_CYCLES = 1000;
const MOST_EXHAUSTIVE_BITS = 24;
/** A generator that goes on for this long without a `cycles` is taken to be endless. */
const MOST_LISTED_CYCLES = 2 ** 24;

/** Fills up to `count` rows, which are clear, and says how many it filled. */
export type RowSource = (rows: Int32Array, count: number) => number;

function limited(cycles: number, fill: (rows: Int32Array, count: number, first: number) => number): RowSource {
  let done = 0;
  return (rows, count) => {
    const filled = fill(rows, Math.min(count, cycles - done), done);
    done += filled;
    return filled;
  };
}

function exhaustive(netlist: Netlist, cycles: number | undefined): RowSource {
  const bits = inputLayout(netlist).nets.length;
  if (bits > MOST_EXHAUSTIVE_BITS) {
    throw new LatchworkError(
      `${netlist.name} has ${bits} input bits, too many to try every combination`,
      `The limit is ${MOST_EXHAUSTIVE_BITS}: use a smaller size, or random stimulus.`,
    );
  }
  if (cycles !== undefined && cycles < 2 ** bits) {
    throw new LatchworkError(
      `an exhaustive test of ${netlist.name} takes ${plural(2 ** bits, "cycle")}, not ${cycles}`,
      "Leave cycles out.",
    );
  }
  return limited(cycles ?? 2 ** bits, (rows, count, first) => {
    for (let row = 0; row < count; row++) rows[row] = (first + row) % 2 ** bits;
    return count;
  });
}

function listed(netlist: Netlist, values: Iterator<InputValues>, cycles: number | undefined): RowSource {
  const { fields, words } = inputLayout(netlist);
  const names = fields.map(({ port }) => port.name);
  const patterns = fields.map(() => 0n);
  return limited(cycles ?? Infinity, (rows, count, first) => {
    if (cycles === undefined && first >= MOST_LISTED_CYCLES)
      throw new LatchworkError("the stimulus seems never to end", "Say how many cycles to run.");
    for (let row = 0; row < count; row++) {
      const next = values.next();
      if (next.done && cycles === undefined) return row;
      if (next.done)
        throw new LatchworkError(
          `the stimulus ends after ${plural(first + row, "cycle")}, but ${cycles} were asked for`,
          "Leave cycles out to run the whole list.",
        );
      if (typeof next.value !== "object" || next.value === null) {
        throw new LatchworkError(
          `the stimulus for cycle ${first + row} is ${showHostValue(next.value)}`,
          "Give an object of input values.",
        );
      }
      for (const [name, value] of Object.entries(next.value)) {
        const index = names.indexOf(name);
        if (index < 0)
          throw new LatchworkError(
            `the stimulus sets "${name}", which is not a data input of ${netlist.name}`,
            suggestNames(name, names, "inputs"),
          );
        const { port } = fields[index];
        if (value !== undefined)
          patterns[index] = hostPattern(value, port.nets.length, port, `input "${name}" in cycle ${first + row}`);
      }
      fields.forEach((field, index) => writeField(rows, row * words, field, patterns[index]));
    }
    return count;
  });
}

/** Options that run a list to its end, but nothing for longer than `most` cycles. */
export function atMost(stimulus: Stimulus | undefined, most: number): StimulusOptions {
  if (typeof stimulus !== "object") return { stimulus, cycles: stimulus === "exhaustive" ? undefined : most };
  function* capped(all: Iterable<InputValues>): Generator<InputValues> {
    let left = most;
    for (const values of all) {
      if (left-- === 0) return;
      yield values;
    }
  }
  return { stimulus: { [Symbol.iterator]: () => capped(stimulus) } };
}

export function rowSource(netlist: Netlist, { stimulus = "random", cycles, seed = 1 }: StimulusOptions): RowSource {
  if (cycles !== undefined) checkCount(cycles, "cycles");
  if (stimulus === "exhaustive") return exhaustive(netlist, cycles);
  if (stimulus === "random") {
    const standard = new StandardStimulus(seed);
    return limited(cycles ?? DEFAULT_CYCLES, (rows, count) => {
      standard.fill(rows, count * inputLayout(netlist).words);
      return count;
    });
  }
  if (typeof stimulus === "function") {
    const random = new Random(seed);
    let cycle = 0;
    return listed(netlist, { next: () => ({ value: stimulus(random, cycle++) }) }, cycles ?? DEFAULT_CYCLES);
  }
  if (typeof stimulus === "object" && stimulus !== null && Symbol.iterator in stimulus)
    return listed(netlist, stimulus[Symbol.iterator](), cycles);
  throw new LatchworkError(
    `the stimulus cannot be ${showHostValue(stimulus)}`,
    'Use "random", "exhaustive", a list of input values or a function.',
  );
}
