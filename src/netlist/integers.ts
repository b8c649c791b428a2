import { LatchworkError, plural, showHostValue } from "./errors.js";
import type { Logic } from "./logic.js";

/** A whole number from the host language. A `number` must be a safe integer. */
export type Integer = number | bigint;

/**
 * The bit pattern of `value` in `width` bits. Nothing is rounded or cut off: a value that does not fit is an error
 * about `subject`.
 */
export function toPattern(value: unknown, width: number, signed: boolean, subject: string): bigint {
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    throw Number.isInteger(value)
      ? new LatchworkError(
          `${value} is too large to be exact as a number (${subject})`,
          "Write it as a bigint, as in 2n ** 60n.",
        )
      : new LatchworkError(`${subject} needs a whole number, not ${value}`);
  }
  if (typeof value !== "number" && typeof value !== "bigint") {
    throw new LatchworkError(`${subject} needs a number or a bigint, not ${showHostValue(value)}`);
  }
  const exact = BigInt(value);
  const pattern = BigInt.asUintN(width, exact);
  if ((signed ? BigInt.asIntN(width, exact) : pattern) === exact) return pattern;
  const size = plural(width, signed ? "signed bit" : "unsigned bit");
  const least = signed ? -(1n << BigInt(width - 1)) : 0n;
  const range = width <= 128 ? `The range is ${least} to ${least + (1n << BigInt(width)) - 1n}.` : undefined;
  throw new LatchworkError(`${exact} does not fit in ${subject} (${size})`, range);
}

/** The bits of a pattern, least significant first. */
export function patternToBits(pattern: bigint, width: number): Logic[] {
  const bits = new Array<Logic>(width);
  if (width <= 32) {
    const word = Number(BigInt.asIntN(32, pattern));
    for (let bit = 0; bit < width; bit++) bits[bit] = (word >>> bit) & 1;
  } else {
    const digits = pattern.toString(2);
    for (let bit = 0; bit < width; bit++) bits[bit] = digits[digits.length - 1 - bit] === "1" ? 1 : 0;
  }
  return bits;
}

/** The number that known bits spell, least significant first. */
export function bitsToInteger(bits: ArrayLike<Logic>, signed: boolean = false): bigint {
  let pattern = 0n;
  for (let end = bits.length; end > 0; end -= 30) {
    const start = Math.max(0, end - 30);
    let group = 0;
    for (let bit = end - 1; bit >= start; bit--) group = (group << 1) | bits[bit];
    pattern = (pattern << BigInt(end - start)) | BigInt(group);
  }
  return signed ? BigInt.asIntN(bits.length, pattern) : pattern;
}

/** How many bits tell `count` things apart; never fewer than one. */
export function bitsFor(count: number): number {
  return count <= 2 ? 1 : (count - 1).toString(2).length;
}
