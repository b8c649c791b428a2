import type { Command } from "commander";
import { explore, MOST_STATES } from "../testing/explore.js";
import { failCheck } from "./failure.js";
import { claimOutputs, failureWaveform } from "./files.js";
import { wholeNumber } from "./flag-values.js";
import { loadDesign } from "./load-design.js";
import { addNetlistOptions, type DesignFlags } from "./options.js";
import { printResult } from "./output.js";
import { ProgressBar } from "./progress-bar.js";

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
  const netlist = design.netlist();
  claimOutputs([flags.vcd], [argument], flags);
  const bar = new ProgressBar("of the limit of states");
  const onProgress = (states: number): void => bar.update(states / maxStates);
  const result = explore(netlist, { maxStates, exclusive, instant: instant?.flat(), vcd, onProgress });
  bar.clear();
  if (flags.json || result.passed) printResult(flags.json, result, () => [result.message]);
  if (!result.passed) failCheck(result.message);
}

export function define(command: Command): void {
  addNetlistOptions(command)
    .description("try every order in which a small clockless circuit's gates can fire")
    .option("--max-states <number>", "give up, and fail, after this many", wholeNumber(1), MOST_STATES)
    .option("--exclusive <channels>", "inputs that take turns; commas separate, and it may repeat", addList)
    .option("--instant <signals>", "assume that these signals' gates take no time; commas separate", addList)
    .option("--vcd <file>", "where to save the failing sequence (in waves/)")
    .action(run);
}
