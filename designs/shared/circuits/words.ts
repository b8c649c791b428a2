// Wiring that many circuits need.
import { type Bit, concat, type UInt } from "latchwork";

/** The first is bit 0. */
export const wordOf = (bits: readonly Bit[]): UInt => concat(...bits.toReversed());

/** A wider value is cut to `width`. */
export const signExtended = <W extends number>(value: UInt, width: W): UInt<W> =>
  value.width >= width ? value.truncate(width) : value.asSigned().extend(width).asUnsigned();

/** The value while `condition` is high, and otherwise zeros. */
export const onlyIf = (condition: Bit, value: UInt): UInt => value.and(condition.repeat(value.width));

/** A bit for each value of `index` below `count`. */
export const oneHot = (index: UInt, count: number): UInt =>
  wordOf(Array.from({ length: count }, (_, each) => index.eq(each)));
