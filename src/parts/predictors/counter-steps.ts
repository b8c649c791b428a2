import type { Bit, UInt } from "../../dsl/bits.js";
import { concat, constant, mux } from "../../dsl/combine.js";
import { saturatingStep } from "../saturating.js";

/** What a tagged entry's counter becomes: stepped towards `taken` on a `hit`, and otherwise the weakest that predicts it. */
export function counterAfter(hit: Bit, counter: UInt, taken: Bit): UInt {
  const weakest: UInt = concat(taken, taken.not().repeat(counter.width)).slice(counter.width, 1);
  return mux(hit, saturatingStep(counter, taken), weakest);
}

/** What a count of a run becomes: one more if it `continues`, stopping at the top, and otherwise 0. */
export function runAfter<W extends number>(continues: Bit, run: UInt<W>): UInt<W> {
  return mux(continues, saturatingStep(run, constant(1, 1)), 0);
}
