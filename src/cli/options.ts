import { type Command, InvalidArgumentError, Option } from "commander";
import { USUAL_PC_SHIFT } from "../formats/trace/decoder.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import type { Skew } from "../netlist/arcs/skew.js";
import { DELAY_MODELS } from "../netlist/delays.js";
import { LatchworkError } from "../netlist/errors.js";
import { toPicoseconds } from "../netlist/time.js";
import { isText, type ParameterSpecs, type ParameterValue, type ParameterValues } from "../testing/parameters.js";

/** Parameters as they were typed. Only the design can say whether `0110` is a number or text. */
export type TypedParameters = Readonly<Record<string, string>>;

export interface DesignFlags {
  readonly param?: TypedParameters;
  readonly top?: string;
  readonly lowerMemories?: boolean;
  readonly clock?: readonly string[];
  readonly undriven?: "0" | "x";
  readonly allowLoops?: boolean;
  readonly liberty?: readonly string[];
  readonly sdf?: string;
  readonly json?: boolean;
}

export type ClockFlags = Pick<
  SimulatorOptions,
  "period" | "duty" | "pulseWidth" | "skew" | "jitter" | "spread" | "corner"
> & {
  readonly waveform?: SimulatorOptions["clocks"];
};

export interface EngineFlags extends ClockFlags, Pick<SimulatorOptions, "engine" | "delays" | "transport"> {
  readonly init?: "0" | "x";
  readonly seed: number;
  readonly stall?: number;
  readonly timeout?: number;
}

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

function percentage(allowsZero: boolean): (text: string) => number {
  return (text) => {
    const value = /^(\d+\.?\d*|\.\d+)%?$/.test(text) ? parseFloat(text) : NaN;
    if ((value > 0 || (allowsZero && value === 0)) && value < 100) return value;
    throw new InvalidArgumentError("Use a percentage between 0 and 100.");
  };
}

function addSkew(text: string, earlier: Skew | undefined): Skew {
  const [, name, delay] = /^(.+)=(.*)$/.exec(text) ?? [];
  if (earlier !== undefined && (name === undefined || typeof earlier !== "object"))
    throw new InvalidArgumentError("Give one time for the whole design, or NAME=TIME for each register or instance.");
  return name === undefined ? time(text) : { ...(earlier as object), [name]: time(delay) };
}

function addWaveform(text: string, earlier: ClockFlags["waveform"]): ClockFlags["waveform"] {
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

export function addJsonOption(command: Command): Command {
  return command.option("--json", "print one JSON object on standard output");
}

export function addParameterOptions(command: Command): Command {
  return addJsonOption(command)
    .option("-p, --param <key=value>", "set a parameter; may repeat", addParameter)
    .option("--top <name>", "the export or module to use");
}

export function addDesignOptions(command: Command): Command {
  return addParameterOptions(command).option("--lower-memories", "turn memories into decoders and flip-flops");
}

export function addTraceOptions(command: Command): Command {
  return command.option(
    "--pc-shift <bits>",
    "how many low address bits to drop, or auto to tell from each trace",
    (text) => (text === "auto" ? text : wholeNumber(0, 31)(text)),
    USUAL_PC_SHIFT,
  );
}

export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** For the commands whose design may be a netlist. */
export function addNetlistOptions(command: Command): Command {
  return addDesignOptions(command)
    .argument("<design>", "a built-in name, a .ts or .js file, or a netlist: .v, .json, .blif or .bench, also gzipped")
    .option("--clock <name>", "a netlist's clock, where that is unclear; may repeat", collect)
    .addOption(new Option("--undriven <value>", "what a netlist's undriven nets carry").choices(["0", "x"]))
    .option("--allow-loops", "take a netlist's combinational loops as deliberate")
    .option("--liberty <file>", "a library of the netlist's cells; may repeat", collect)
    .option("--sdf <file>", "delays and checks in place of the library's");
}

/** What simulation and timing both take. */
export function addClockOptions(command: Command): Command {
  return command
    .option("--period <time>", "the clock period, such as 2.5ns", time)
    .option("--duty <percent>", "how much of the period the clock is high", percentage(false))
    .addOption(new Option("--pulse-width <time>", "the same as a time").argParser(time).conflicts("duty"))
    .option("--waveform <name:settings>", "one clock's, such as phi2:phase=0,duty=40; may repeat", addWaveform)
    .option("--skew <time>", "how far apart an edge may reach two cells; or NAME=TIME, which may repeat", addSkew)
    .option("--jitter <time>", "how late each clock edge may come", time)
    .option("--spread <percent>", "how much longer or shorter each cell's delay may be", percentage(true))
    .addOption(new Option("--corner <name>", "use only this end of each delay's range").choices(["min", "max"]));
}

export function addEngineOptions(command: Command): Command {
  return addClockOptions(command)
    .addOption(
      new Option("--engine <name>", "the default is compiled wherever the circuit allows").choices([
        "event",
        "compiled",
      ]),
    )
    .addOption(new Option("--delays <model>", "cell delays, on the event engine").choices(DELAY_MODELS))
    .addOption(new Option("--init <value>", "what state without an initial value starts as").choices(["0", "x"]))
    .option("--transport", "gates pass every pulse, where they would swallow the short ones")
    .option("--seed <number>", "the seed for everything random", wholeNumber(1, 0xffffffff), 1);
}

export function addStreamOptions(command: Command): Command {
  return command
    .option("--stall <time>", "the longest that a source or a sink of a channel waits before each step", time)
    .option("--timeout <time>", "how long to go on while no token comes in or goes out", time);
}

/** What simulation and static timing both take. */
export function clockOptions(flags: ClockFlags): Omit<ClockFlags, "waveform"> & Pick<SimulatorOptions, "clocks"> {
  const { period, duty, pulseWidth, waveform, skew, jitter, spread, corner } = flags;
  return { period, duty, pulseWidth, clocks: waveform, skew, jitter, spread, corner };
}

export function simulatorOptions(flags: EngineFlags): SimulatorOptions {
  const { engine, delays, transport, init, seed } = flags;
  return {
    ...clockOptions(flags),
    engine,
    delays,
    transport,
    seed,
    init: init === "0" ? 0 : init,
  };
}
