import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { concat, constant, mux } from "../../dsl/combine.js";
import { ram } from "../../dsl/memories.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { array } from "../../dsl/shape.js";
import { bitsFor } from "../../netlist/integers.js";
import { saturatingStep } from "../saturating.js";
import { checkSize } from "./sizes.js";

/** The size of a context predictor. */
export interface ContextTableOptions {
  /** There are 2^indexBits entries, without tags. */
  readonly indexBits: number;
  /** How many past values an entry keeps; at least 2. */
  readonly depth: number;
  /** The width of a value. A model takes up to 32. */
  readonly valueBits: number;
  /** The longest run of newest values that it looks for. The default is 3. */
  readonly order?: number;
}

export const CONTEXT_OPTIONS: readonly (keyof ContextTableOptions)[] = ["indexBits", "depth", "valueBits", "order"];

type Same = (newer: number, older: number) => Bit;

interface Candidate {
  readonly votes: UInt;
  readonly value: UInt;
}

/** Matching and voting ask about the same pairs, so each gets one comparator. */
function comparisonsOf(values: readonly UInt[]): Same {
  const made = values.map((): Bit[] => []);
  return (newer, older) => (made[newer][older] ??= values[newer].eq(values[older]));
}

/** For each value but the oldest, whether it came straight after the longest run of newest values that has occurred before. */
function successors(same: Same, isFilled: readonly Bit[], order: number): Bit[] {
  let runs = isFilled.slice(1).map(() => constant(1, 1));
  let longest: Bit[] | undefined;
  for (let back = 0; back < Math.min(order, runs.length); back++) {
    const found = runs.map((run, at) => {
      const earlier = at + 1 + back;
      return earlier < isFilled.length ? run.and(isFilled[earlier], same(back, earlier)) : constant(1, 0);
    });
    const isFound = concat(...found).any();
    longest = longest?.map((shorter, at) => mux(isFound, found[at], shorter)) ?? found;
    runs = found;
  }
  return longest!;
}

function countHigh(bits: readonly Bit[]): UInt {
  if (bits.length === 1) return bits[0];
  const [half, width] = [bits.length >> 1, bitsFor(bits.length + 1)];
  const [early, late] = [bits.slice(0, half), bits.slice(half)].map((some) => countHigh(some).extend(width));
  return early.add(late);
}

/** The first of those with the most votes. */
function winnerOf(candidates: readonly Candidate[]): Candidate {
  if (candidates.length === 1) return candidates[0];
  const half = candidates.length >> 1;
  const [early, late] = [candidates.slice(0, half), candidates.slice(half)].map(winnerOf);
  const lateWins = late.votes.gt(early.votes);
  return { votes: mux(lateWins, late.votes, early.votes), value: mux(lateWins, late.value, early.value) };
}

/**
 * Prediction by partial matching. The entry at `index` is searched for its newest `order` values, then for fewer. `predicted` is
 * what most often followed them, and of equals the most recent; `hasValue` is low if even the newest value is there only once.
 * While `train` is high, the clock edge shifts `value` in.
 */
export function ContextTable(
  options: ContextTableOptions,
): ModuleOf<{ index: UInt; train: Bit; value: UInt }, { hasValue: Bit; predicted: UInt }> {
  checkOptions(options, CONTEXT_OPTIONS);
  const { indexBits, depth, valueBits, order = 3 } = options;
  checkSize("ContextTable", "depth", depth, 2);
  checkSize("ContextTable", "order", order, 1);
  const inputs = { index: input(indexBits), train: input(1), value: input(valueBits) };
  return defineModule("ContextTable", { ...inputs, hasValue: output(1), predicted: output(valueBits) }, (io) => {
    const [countBits, empty] = [bitsFor(depth + 1), { depth: 2 ** indexBits, initial: 0 } as const];
    const [histories, counts] = [ram("values", array(depth, valueBits), empty), ram("counts", countBits, empty)];
    const [values, count] = [histories.read(io.index).elements, counts.read(io.index)];
    histories.write(io.index, [io.value, ...values.slice(0, -1)], { enable: io.train });
    // Every count from `depth` up means full.
    counts.write(io.index, saturatingStep(count, constant(1, 1)), { enable: io.train });

    const [same, isFilled] = [comparisonsOf(values), values.map((_, at) => count.gt(at))];
    const follows = successors(same, isFilled, order);
    // Counting only older equals is enough: the newest of them gets the whole count, and wins ties.
    const candidates = follows.map((isSuccessor, at): Candidate => {
      const voters = follows
        .slice(at)
        .map((other, gap) => (gap === 0 ? constant(1, 1) : other.and(same(at, at + gap))));
      return { votes: mux(isSuccessor, countHigh(voters).extend(bitsFor(depth)), 0), value: values[at] };
    });
    io.hasValue.assign(concat(...follows).any());
    io.predicted.assign(winnerOf(candidates).value);
  });
}
