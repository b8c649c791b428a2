import type { Command } from "commander";
import { explore, MOST_STATES } from "../testing/explore.js";
import { ExitStatus } from "./failure.js";
import { loadDesign } from "./load-design.js";
import { addNetlistOptions, type DesignFlags, wholeNumber } from "./options.js";
import { failureWaveform, printResult } from "./output.js";
import { refuseOverwrites } from "./protect-inputs.js";

interface ExploreFlags extends DesignFlags {
  readonly maxStates: number;
  readonly exclusive?: string[][];
  readonly instant?: string[][];
  readonly vcd?: string;
}

const addList = (text: string, earlier: string[][] = []): string[][] => [...earlier, text.split(",")];

async function run(argument: string, flags: ExploreFlags): Promise<void> {
  const design = await loadDesign(argument, flags);
  const { maxStates, exclusive, instant, vcd = failureWaveform(design.name, "flaw") } = flags;
  refuseOverwrites([argument], [vcd]);
  const result = explore(design.netlist(), { maxStates, exclusive, instant: instant?.flat(), vcd });
  if (flags.json || result.passed) printResult(flags.json, result, () => [result.message]);
  if (result.passed) return;
  console.error(`error: ${result.message}`);
  process.exitCode = ExitStatus.circuitFailed;
}

export function define(command: Command): void {
  addNetlistOptions(command)
    .description("try every order in which a small clockless circuit's gates can fire")
    .option("--max-states <number>", "give up, and fail, after this many", wholeNumber(1), MOST_STATES)
    .option("--exclusive <channels>", "inputs that take turns; commas separate, and it may repeat", addList)
    .option("--instant <signals>", "assume that these signals' gates take no time; commas separate", addList)
    .option("--vcd <file>", "where to save the failing sequence")
    .action(run);
}
