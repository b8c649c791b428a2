import { LatchworkError, quote, showHostValue } from "../netlist/errors.js";
import { suggestNames } from "../netlist/spelling.js";

export type ParameterValue = number | string | boolean;
export type ParameterValues = Readonly<Record<string, ParameterValue>>;

/** A number that follows from the parameters before it. `formula` is how `latchwork list` shows it. */
export interface DerivedNumber {
  readonly formula: string;
  readonly value: (earlier: Readonly<Record<string, never>>) => number;
}

/** A number, the name of an earlier parameter, or a formula over them. */
export type Bound = number | string | DerivedNumber;

interface Parameter {
  /** One line, for `latchwork list`. */
  readonly summary: string;
  /** For a parameter that only some forms of the design have: the values that earlier ones must take. */
  readonly needs?: Readonly<Record<string, readonly ParameterValue[]>>;
}

/** A whole number in a range. */
export interface NumberParameter extends Parameter {
  readonly default: Bound;
  readonly min: Bound;
  readonly max: Bound;
}

/** One of a list of values. */
export interface ChoiceParameter<Choice extends ParameterValue = ParameterValue> extends Parameter {
  readonly default: Choice;
  readonly choices: readonly Choice[];
}

/** Text in a form of the design's own, such as a table. */
export interface TextParameter extends Parameter {
  readonly default: string;
  /** A few words on how to write it, for `latchwork list`. */
  readonly form: string;
  /** Throws a `LatchworkError` if the text will not do. */
  readonly check: (text: string) => unknown;
}

/** One parameter of a design: a whole number, a choice or text. */
export type ParameterSpec = NumberParameter | ChoiceParameter | TextParameter;
/** A design's parameters by name. */
export type ParameterSpecs = Readonly<Record<string, ParameterSpec>>;

/** The values of some parameters, as in `ParametersOf<typeof parameters>`. */
export type ParametersOf<Specs extends ParameterSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends ChoiceParameter<infer Choice>
    ? Choice
    : Specs[Name] extends TextParameter
      ? string
      : number;
};

export const isText = (spec: ParameterSpec | undefined): spec is TextParameter => spec !== undefined && "check" in spec;

export const showBound = (bound: Bound | ParameterValue): ParameterValue =>
  typeof bound === "object" ? bound.formula : bound;

export function refuseUnknownParameters(owner: string, given: object, known: readonly string[]): void {
  const stranger = Object.keys(given).find((name) => !known.includes(name));
  if (stranger !== undefined)
    throw new LatchworkError(`${owner} has no parameter "${stranger}"`, suggestNames(stranger, known, "parameters"));
}

function numberOf(bound: Bound, earlier: ParameterValues): number {
  if (typeof bound === "object") return bound.value(earlier as Record<string, never>);
  return typeof bound === "string" ? (earlier[bound] as number) : bound;
}

export const defaultOf = (spec: ParameterSpec, earlier: ParameterValues): ParameterValue =>
  "choices" in spec || isText(spec) ? spec.default : numberOf(spec.default, earlier);

/** Every value in a parameter's range. Text has no range, so it gives its default. */
export function valuesOf(spec: ParameterSpec, earlier: ParameterValues): readonly ParameterValue[] {
  if ("choices" in spec) return spec.choices;
  if (isText(spec)) return [spec.default];
  const [min, max] = [spec.min, spec.max].map((bound) => numberOf(bound, earlier));
  return Array.from({ length: max - min + 1 }, (_, step) => min + step);
}

function cureForText({ form, check }: TextParameter, value: unknown): string | undefined {
  if (typeof value !== "string") return `Use text: ${form}.`;
  try {
    check(value);
    return undefined;
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    return `${error.problem.replace(/^./, (first) => first.toUpperCase())}. ${error.cure ?? `Use ${form}.`}`;
  }
}

/** What to use instead, if `value` will not do. */
export function cureFor(spec: ParameterSpec, value: unknown, earlier: ParameterValues): string | undefined {
  const unmet = Object.entries(spec.needs ?? {}).find(([other, choices]) => !choices.includes(earlier[other]));
  if (unmet && value !== defaultOf(spec, earlier))
    return `It applies only when ${unmet[0]} is ${unmet[1].join(" or ")}.`;
  if (isText(spec)) return cureForText(spec, value);
  if ("choices" in spec)
    return spec.choices.includes(value as ParameterValue) ? undefined : `Use ${spec.choices.join(" or ")}.`;
  const [min, max] = [spec.min, spec.max].map((bound) => numberOf(bound, earlier));
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return undefined;
  const origin = (bound: Bound): string => (typeof bound === "number" ? "" : ` (${showBound(bound)})`);
  return `Use a whole number from ${min}${origin(spec.min)} to ${max}${origin(spec.max)}.`;
}

/** Fills in the defaults, and checks every value. */
export function resolveParameters<Specs extends ParameterSpecs>(
  owner: string,
  specs: Specs,
  given: Readonly<Record<string, unknown>>,
): ParametersOf<Specs> {
  refuseUnknownParameters(owner, given, Object.keys(specs));
  const values: Record<string, ParameterValue> = {};
  for (const [name, spec] of Object.entries(specs)) {
    const value = given[name] ?? defaultOf(spec, values);
    const cure = cureFor(spec, value, values);
    const shown = typeof value === "string" ? quote(value) : showHostValue(value);
    if (cure) throw new LatchworkError(`parameter "${name}" of ${owner} cannot be ${shown}`, cure);
    values[name] = value as ParameterValue;
  }
  return values as ParametersOf<Specs>;
}
