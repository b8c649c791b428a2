import type { Vec } from "../../dsl/aggregates.js";
import type { Bit, UInt } from "../../dsl/bits.js";
import { mux, vec } from "../../dsl/combine.js";
import { array, type Shape } from "../../dsl/shape.js";
import { bitsFor } from "../../netlist/integers.js";
import { selectOneHot } from "../one-hot.js";

/** An order of use is an age for each entry, all different: 0 is the most recent. It lives in a register or a memory. */
export interface LruOrder {
  /** The shape of that register or word. */
  readonly shape: Shape<Vec<UInt>>;
  /** The ages to start from. Entry 0 is the oldest, so empty entries fill from there. */
  readonly initial: readonly number[];
  /** One-hot: the least recently used entry. */
  oldest(ages: Vec<UInt>): Bit[];
  /** The order after a use of the one entry whose bit in `used` is high. */
  afterUse(ages: Vec<UInt>, used: readonly Bit[]): Vec<UInt>;
}

/** True least-recently-used order among `entries`. */
export function lruOrder(entries: number): LruOrder {
  return {
    shape: array(entries, bitsFor(entries)),
    initial: Array.from({ length: entries }, (_, entry) => entries - 1 - entry),
    oldest: (ages) => ages.elements.map((age) => age.eq(entries - 1)),
    afterUse(ages, used) {
      const usedAge = selectOneHot(ages.elements.map((age, entry) => [used[entry], age]));
      return vec(ages.elements.map((age, entry) => mux(used[entry], 0, age.add(age.lt(usedAge).extend(age.width)))));
    },
  };
}
