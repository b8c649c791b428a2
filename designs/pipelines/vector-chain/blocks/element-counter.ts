import { type Bit, mux, register, type UInt, when } from "latchwork";

export interface ElementCounter {
  /** It is 0 when idle, so element 0 can be read in the very clock of a start. */
  readonly index: UInt;
  /** An earlier start is still going on. */
  readonly isBusy: Bit;
  readonly isLast: Bit;
}

/** Counts one element a clock from `start`, up to what `last` was then. */
export function elementCounter(start: Bit, last: UInt): ElementCounter {
  const index = register("element", last.width, { reset: 0 });
  const end = register("lastElement", last.width, { reset: 0 });
  const isBusy = index.any();
  const isLast = index.eq(mux(isBusy, end, last));
  when(start, () => end.assign(last));
  when(start.or(isBusy), () => index.assign(mux(isLast, 0, index.add(1))));
  return { index, isBusy, isLast };
}
