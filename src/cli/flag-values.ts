// Reads the values of flags.
import { InvalidArgumentError } from "commander";
import type { SimulatorOptions } from "../gatesim/options.js";
import type { Skew } from "../netlist/arcs/skew.js";
import { LatchworkError } from "../netlist/errors.js";
import { toPicoseconds } from "../netlist/time.js";
import { isText, type ParameterSpecs, type ParameterValue, type ParameterValues } from "../testing/parameters.js";

/** Parameters as they were typed. Only the design can say whether `0110` is a number or text. */
export type TypedParameters = Readonly<Record<string, string>>;

export function wholeNumber(min: number, max: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^(\d[\d_]*|0x[\da-f]+|\d+e\d+)$/i.test(text) ? Number(text.replaceAll("_", "")) : NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(
      `Use a whole number from ${min} ${max === Number.MAX_SAFE_INTEGER ? "up" : `to ${max}`}.`,
    );
  };
}

/** A parser whose errors are about the flag that was being read. */
export function asArgument<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof LatchworkError ? new InvalidArgumentError(`${error.problem}. ${error.cure}`) : error;
    }
  };
}

export const time = asArgument(toPicoseconds);

export function percentage(allowsZero: boolean): (text: string) => number {
  return (text) => {
    const value = /^(\d+\.?\d*|\.\d+)%?$/.test(text) ? parseFloat(text) : NaN;
    if ((value > 0 || (allowsZero && value === 0)) && value < 100) return value;
    throw new InvalidArgumentError("Use a percentage between 0 and 100.");
  };
}

export function addSkew(text: string, earlier: Skew | undefined): Skew {
  const [, name, delay] = /^(.+)=(.*)$/.exec(text) ?? [];
  if (earlier !== undefined && (name === undefined || typeof earlier !== "object"))
    throw new InvalidArgumentError("Give one time for the whole design, or NAME=TIME for each register or instance.");
  return name === undefined ? time(text) : { ...(earlier as object), [name]: time(delay) };
}

export function addWaveform(text: string, earlier: SimulatorOptions["clocks"]): SimulatorOptions["clocks"] {
  const [, name, settings] = /^(.+):(\w+=[^,]+(?:,\w+=[^,]+)*)$/.exec(text) ?? [];
  if (name === undefined)
    throw new InvalidArgumentError("Write it as NAME:phase=0,duty=40; the others are period, rise and pulseWidth.");
  const entries = settings.split(",").map((setting) => setting.split("="));
  return {
    ...earlier,
    [name]: Object.fromEntries(
      entries.map(([key, value]) => [key, /^(phase|duty)$/.test(key) ? Number(value.replace(/%$/, "")) : value]),
    ),
  };
}

export function parameterValue(text: string): ParameterValue {
  if (text !== "" && Number.isFinite(Number(text))) return Number(text);
  return text === "true" || text === "false" ? text === "true" : text;
}

export function parameterValues(typed: TypedParameters = {}, specs: ParameterSpecs = {}): ParameterValues {
  return Object.fromEntries(
    Object.entries(typed).map(([key, text]) => [key, isText(specs[key]) ? text : parameterValue(text)]),
  );
}

export function addParameter(text: string, earlier: TypedParameters = {}): TypedParameters {
  const [, key, value] = /^\s*([^=]+?)\s*=\s*(.*?)\s*$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError("Write it as key=value.");
  return { ...earlier, [key]: value };
}

export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];
