import type { Bit } from "../dsl/bits.js";
import { designError } from "../dsl/caller.js";
import { concat, constant } from "../dsl/combine.js";
import { showHostValue } from "../netlist/errors.js";

/** Bit i, below `most`, is high if more than i of the inputs are. */
function tally(bits: readonly Bit[], most: number): readonly Bit[] {
  if (bits.length < 2) return bits;
  const [left, right] = [bits.slice(0, bits.length >> 1), bits.slice(bits.length >> 1)].map((half) =>
    tally(half, most),
  );
  return bits.slice(0, most).map((_, count) => {
    const shared = left.flatMap((some, at) => (count - 1 - at in right ? [some.and(right[count - 1 - at])] : []));
    return concat(...[left, right].flatMap((half) => half.slice(count, count + 1)), ...shared).any();
  });
}

/** High if `count` or more of the bits are. It is shallow, but its size grows with their number times `count`. */
export function atLeast(count: number, bits: readonly Bit[]): Bit {
  if (!Number.isInteger(count)) throw designError(`atLeast() needs a whole number first, not ${showHostValue(count)}`);
  return count < 1 ? constant(1, 1) : (tally(bits, count)[count - 1] ?? constant(1, 0));
}
