import { designError } from "../../dsl/caller.js";
import { showHostValue } from "../../netlist/errors.js";

/** Up to here `| 0` makes a small integer of a power that was worked out as a double, which keeps a model's loops fast. */
const MOST_INT = 2 ** 31 - 1;

/** Gives back the option `name` of a part or of its model, if that is a whole number in range. */
export function checkSize(part: string, name: string, value: number, min: number, max: number = Infinity): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value <= MOST_INT ? value | 0 : value;
  throw designError(
    `"${name}" of ${part} cannot be ${showHostValue(value)}`,
    `Use a whole number from ${min} ${max === Infinity ? "up" : `to ${max}`}.`,
  );
}
