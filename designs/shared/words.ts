// Wiring that many circuits need.
import { type Bit, concat, type UInt } from "latchwork";

/** The first is bit 0. */
export const wordOf = (bits: readonly Bit[]): UInt => concat(...bits.toReversed());

/** A wider value is cut to `width`. */
export const signExtended = <W extends number>(value: UInt, width: W): UInt<W> =>
  value.width >= width ? value.truncate(width) : value.asSigned().extend(width).asUnsigned();
