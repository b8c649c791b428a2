import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";

interface Rule {
  readonly allows: (value: unknown) => boolean;
  readonly wanted: string;
}

const numberRule = (wanted: string, allows: (value: number) => boolean): Rule => ({
  wanted,
  allows: (value) => Number.isFinite(value) && allows(value as number),
});

export const POSITIVE: Rule = numberRule("a number above 0", (value) => value > 0);
export const NOT_NEGATIVE: Rule = numberRule("a number from 0 up", (value) => value >= 0);
export const COUNT: Rule = numberRule("a whole number from 1 up", (value) => Number.isSafeInteger(value) && value > 0);
export const POWER_OF_TWO: Rule = numberRule(
  "1, 2, 4 or another power of two",
  (value) => COUNT.allows(value) && /^10*$/.test(value.toString(2)),
);

export const upTo = (most: number): Rule =>
  numberRule(`a whole number from 1 to ${most}`, (value) => COUNT.allows(value) && value <= most);

export const optional = (rule: Rule): Rule => ({
  ...rule,
  allows: (value) => value === undefined || rule.allows(value),
});

export const listOf = (rule: Rule, length?: number): Rule => ({
  wanted: `a list of ${length ?? "one or more"}, each ${rule.wanted}`,
  allows: (value) =>
    Array.isArray(value) && value.length > 0 && value.length === (length ?? value.length) && value.every(rule.allows),
});

/** Checks a formula's named arguments, in the order of `rules`. */
export function checkArguments<Given extends object>(
  formula: string,
  given: Given,
  rules: Readonly<Record<keyof Given, Rule>>,
): Given {
  const names = Object.keys(rules) as (keyof Given & string)[];
  if (typeof given !== "object" || given === null)
    throw new LatchworkError(`${formula}() takes one object`, `Give it ${names.join(", ")}.`);
  refuseUnknownOptions(given, names);
  const name = names.find((each) => !rules[each].allows(given[each]));
  if (name === undefined) return given;
  const value: unknown = given[name];
  const shown = Array.isArray(value) ? `[${value.map(showHostValue).join(", ")}]` : showHostValue(value);
  throw new LatchworkError(`"${name}" of ${formula}() cannot be ${shown}`, `Use ${rules[name].wanted}.`);
}
