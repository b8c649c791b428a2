import type { Bit, UInt } from "../../dsl/bits.js";
import { concat, mux } from "../../dsl/combine.js";
import { saturatingStep } from "../saturating.js";

/** What a tagged entry's counter becomes: stepped towards `taken` on a `hit`, and otherwise the weakest that predicts it. */
export function counterAfter(hit: Bit, counter: UInt, taken: Bit): UInt {
  const weakest: UInt = concat(taken, taken.not().repeat(counter.width)).slice(counter.width, 1);
  return mux(hit, saturatingStep(counter, taken), weakest);
}
