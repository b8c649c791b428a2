import { LatchworkError, showHostValue } from "../netlist/errors.js";
import { suggestNames } from "../netlist/spelling.js";

export type ParameterValue = number | string | boolean;

/** A whole number in a range. Its default and its greatest value may be those of an earlier parameter, by name. */
export interface NumberParameter {
  readonly summary: string;
  readonly default: number | string;
  readonly min: number;
  readonly max: number | string;
}

export interface ChoiceParameter<Choice extends ParameterValue = ParameterValue> {
  readonly summary: string;
  readonly default: Choice;
  readonly choices: readonly Choice[];
}

export type ParameterSpecs = Readonly<Record<string, NumberParameter | ChoiceParameter>>;

export type ParametersOf<Specs extends ParameterSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends ChoiceParameter<infer Choice> ? Choice : number;
};

export function refuseUnknownParameters(owner: string, given: object, known: readonly string[]): void {
  const stranger = Object.keys(given).find((name) => !known.includes(name));
  if (stranger !== undefined)
    throw new LatchworkError(`${owner} has no parameter "${stranger}"`, suggestNames(stranger, known, "parameters"));
}

/** Fills in the defaults, and checks every value. */
export function resolveParameters<Specs extends ParameterSpecs>(
  owner: string,
  specs: Specs,
  given: Readonly<Record<string, unknown>>,
): ParametersOf<Specs> {
  refuseUnknownParameters(owner, given, Object.keys(specs));
  const values: Record<string, unknown> = {};
  for (const [name, spec] of Object.entries(specs)) {
    const refusal = (cure: string): LatchworkError =>
      new LatchworkError(`parameter "${name}" of ${owner} cannot be ${showHostValue(values[name])}`, cure);
    if ("choices" in spec) {
      values[name] = given[name] ?? spec.default;
      if (!spec.choices.includes(values[name] as ParameterValue)) throw refusal(`Use ${spec.choices.join(" or ")}.`);
      continue;
    }
    const numberOf = (setting: number | string): number =>
      typeof setting === "string" ? (values[setting] as number) : setting;
    const value = (values[name] = given[name] ?? numberOf(spec.default)) as number;
    if (!Number.isInteger(value) || value < spec.min || value > numberOf(spec.max)) {
      throw refusal(
        `Use a whole number from ${spec.min} to ${numberOf(spec.max)}${typeof spec.max === "string" ? ` (${spec.max})` : ""}.`,
      );
    }
  }
  return values as ParametersOf<Specs>;
}
