import type { Bit, UInt } from "../../dsl/bits.js";
import { constant } from "../../dsl/combine.js";

/** One-hot: the first of the smallest counters. All pairs are compared at once, so its depth is one comparison's. */
export function firstSmallest(counters: readonly UInt[]): Bit[] {
  const beatsEarlier = counters.map((own, at) => counters.slice(0, at).map((earlier) => own.lt(earlier)));
  return counters.map((_, at) => {
    const holdsOffLater = beatsEarlier.slice(at + 1).map((later) => later[at].not());
    return constant(1, 1).and(1, ...beatsEarlier[at], ...holdsOffLater);
  });
}

/** One-hot: the first of the largest. */
export const firstLargest = (counters: readonly UInt[]): Bit[] => firstSmallest(counters.map((each) => each.not()));
