import type { Bit } from "../dsl/bits.js";
import { concat, constant } from "../dsl/combine.js";

/** Bit i is high if more than i of the inputs are. */
function tally(bits: readonly Bit[]): readonly Bit[] {
  if (bits.length < 2) return bits;
  const [left, right] = [tally(bits.slice(0, bits.length >> 1)), tally(bits.slice(bits.length >> 1))];
  return bits.map((_, count) => {
    const shared = left.flatMap((some, at) => (count - 1 - at in right ? [some.and(right[count - 1 - at])] : []));
    return concat(...[left, right].flatMap((half) => half.slice(count, count + 1)), ...shared).any();
  });
}

/** High if `count` or more of the bits are. It is shallow, but its size grows with the square of their number. */
export function atLeast(count: number, bits: readonly Bit[]): Bit {
  return tally(bits)[count - 1] ?? constant(1, Number(count < 1));
}
