// The groups of flags that several commands share.
import { type Command, Option } from "commander";
import { USUAL_PC_SHIFT } from "../formats/trace/decoder.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { DELAY_MODELS } from "../netlist/delays.js";
import {
  addParameter,
  addSkew,
  addWaveform,
  collect,
  percentage,
  time,
  type TypedParameters,
  wholeNumber,
} from "./flag-values.js";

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
  readonly clockWaveform?: SimulatorOptions["clocks"];
};

export interface EngineFlags extends ClockFlags, Pick<SimulatorOptions, "engine" | "delays" | "transport"> {
  readonly init?: "0" | "x";
  readonly seed: number;
  readonly stall?: number;
  readonly timeout?: number;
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
    .addOption(
      new Option("--pulse-width <time>", "how long the clock is high, in place of --duty")
        .argParser(time)
        .conflicts("duty"),
    )
    .option(
      "--clock-waveform <name:settings>",
      "one clock's own, such as bus:period=7ns or phi2:phase=0,duty=40; may repeat",
      addWaveform,
    )
    .option("--skew <time>", "how far apart an edge may reach two cells; or NAME=TIME, which may repeat", addSkew)
    .option("--jitter <time>", "how late each clock edge may come", time)
    .option("--spread <percent>", "how much longer or shorter each cell's delay may be", percentage(true))
    .addOption(new Option("--corner <name>", "use only this end of each delay's range").choices(["min", "max"]));
}

export function addConstraintOptions(command: Command): Command {
  return command
    .option("--sdc <file>", "clocks and constraints; without it, the design is timed as the simulator runs it")
    .option("--asynchronous", "the clocks are unrelated: check that what crosses is synchronised, and do not time it");
}

export const engineOption = (description: string): Option =>
  new Option("--engine <name>", description).choices(["event", "compiled"]);

export function addModelOption(command: Command): Command {
  return command.option(
    "--model <file>",
    "a .ts or .js file that exports the model, in place of any that the design has",
  );
}

export function addEngineOptions(command: Command): Command {
  return addClockOptions(command)
    .addOption(engineOption("the simulator; the default is compiled wherever the circuit allows"))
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
export function clockOptions(flags: ClockFlags): Omit<ClockFlags, "clockWaveform"> & Pick<SimulatorOptions, "clocks"> {
  const { period, duty, pulseWidth, clockWaveform, skew, jitter, spread, corner } = flags;
  return { period, duty, pulseWidth, clocks: clockWaveform, skew, jitter, spread, corner };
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
