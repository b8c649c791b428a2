import { LatchworkError, showHostValue } from "../netlist/errors.js";

/** Room for any real predictor, and little enough that a slip is refused before memory runs out. */
export const MOST_INDEX_BITS: number = 26;

/** A history stays a small non-negative integer, which the engine never boxes. */
export const MOST_HISTORY_BITS: number = 30;

function refusal(part: string, name: string, value: unknown, cure: string): LatchworkError {
  return new LatchworkError(`"${name}" of ${part} cannot be ${showHostValue(value)}`, cure);
}

export function checkSize(part: string, name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value | 0;
  throw refusal(part, name, value, `Use a whole number from ${min} to ${max}.`);
}

export function checkChoice<Choice extends string>(
  part: string,
  name: string,
  value: Choice,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value)) return value;
  throw refusal(part, name, value, `Use ${choices.join(" or ")}.`);
}
