import { hostPattern } from "../gatesim/host-values.js";
import { checkCount } from "../gatesim/options.js";
import { inputLayout, writeField } from "../gatesim/rows.js";
import { StandardStimulus } from "../gatesim/signature.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { capped, type InputValues, isWritten, stepsOf, USUAL_STEPS, type WrittenStimulus } from "./steps.js";

/** The standard random stimulus, every combination of the inputs, or one that you write. */
export type Stimulus = "random" | "exhaustive" | WrittenStimulus;

/** What a test feeds to the circuit. */
export interface StimulusOptions {
  /** The default is `"random"`. */
  readonly stimulus?: Stimulus;
  /** The default is 1,000, or the whole of a list, a generator or an exhaustive test. */
  readonly cycles?: number;
  /** The default is 1. */
  readonly seed?: number;
}

const MOST_EXHAUSTIVE_BITS = 24;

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

/** How many cycles an exhaustive test of so many input bits runs. */
export function exhaustiveLength(netlist: Netlist, bits: number, mostBits: number, cycles: number | undefined): number {
  if (bits > mostBits) {
    throw new LatchworkError(
      `${netlist.name} has ${bits} input bits, too many to try every combination`,
      `The limit is ${mostBits}: use a smaller size, or random stimulus.`,
    );
  }
  if (cycles !== undefined && cycles < 2 ** bits) {
    throw new LatchworkError(
      `an exhaustive test of ${netlist.name} takes ${plural(2 ** bits, "cycle")}, not ${cycles}`,
      "Leave cycles out.",
    );
  }
  return cycles ?? 2 ** bits;
}

function exhaustive(netlist: Netlist, cycles: number | undefined): RowSource {
  const bits = inputLayout(netlist).nets.length;
  return limited(exhaustiveLength(netlist, bits, MOST_EXHAUSTIVE_BITS, cycles), (rows, count, first) => {
    for (let row = 0; row < count; row++) rows[row] = (first + row) % 2 ** bits;
    return count;
  });
}

function listed(netlist: Netlist, steps: Iterator<InputValues>): RowSource {
  const { fields, words } = inputLayout(netlist);
  const names = fields.map(({ port }) => port.name);
  const patterns = fields.map(() => 0n);
  return limited(Infinity, (rows, count, first) => {
    for (let row = 0; row < count; row++) {
      const next = steps.next();
      if (next.done) return row;
      for (const [name, value] of Object.entries(next.value)) {
        const index = names.indexOf(name);
        if (index < 0)
          throw new LatchworkError(
            `the stimulus sets "${name}", which is not a data input of ${netlist.name}`,
            netlist.portSignals.some((port) => port.control && port.name === name)
              ? "The test drives clocks and resets itself. To reset in mid-run, use simulate() or vectors."
              : suggestNames(name, names, "inputs"),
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
  if (isWritten(stimulus)) return { stimulus: capped(stimulus, most) };
  return { stimulus, cycles: stimulus === "exhaustive" ? undefined : most };
}

export function rowSource(netlist: Netlist, { stimulus = "random", cycles, seed = 1 }: StimulusOptions): RowSource {
  if (cycles !== undefined) checkCount(cycles, "cycles");
  if (stimulus === "exhaustive") return exhaustive(netlist, cycles);
  if (stimulus === "random") {
    const standard = new StandardStimulus(seed);
    return limited(cycles ?? USUAL_STEPS, (rows, count) => {
      standard.fill(rows, count * inputLayout(netlist).words);
      return count;
    });
  }
  return listed(netlist, stepsOf(stimulus, { cycles, seed }, "cycle"));
}
