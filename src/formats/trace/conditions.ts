import { type Condition, CONDITION_CODES } from "./records.js";

/** Whether a branch's condition holds between the low `bits` bits of two values. */
export function conditionHolds(condition: Condition, a: number, b: number, bits: number = 32): boolean {
  const code = CONDITION_CODES[condition];
  // Flipping both top bits turns an unsigned order into a signed one.
  const flip = code & 8 ? 1 << 31 : 0;
  const left = (a << (32 - bits)) ^ flip;
  const right = (b << (32 - bits)) ^ flip;
  return (code & (left < right ? 4 : left === right ? 2 : 1)) !== 0;
}
