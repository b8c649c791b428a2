import type { Bit, UInt } from "../../dsl/bits.js";
import { concat } from "../../dsl/combine.js";

/** High if a record's `condition` holds between two values of one width. */
export function conditionComparator(condition: UInt<4>, a: UInt, b: UInt): Bit {
  const [onGreater, onEqual, onLess, isUnsigned] = [0, 1, 2, 3].map((at) => condition.bit(at));
  const widened = (value: UInt): UInt => concat(value.msb().not().and(isUnsigned.not()), value);
  const [isLess, isEqual] = [widened(a).lt(widened(b)), a.eq(b)];
  return onLess.and(isLess).or(onEqual.and(isEqual), onGreater.and(isLess.or(isEqual).not()));
}
