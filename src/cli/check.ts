import { join } from "node:path";
import type { Command } from "commander";
import { LatchworkError, plural, withCommas } from "../netlist/errors.js";
import { compareWithRecording, type Comparison } from "../testing/compare.js";
import { coverageOf, type FaultCoverage } from "../testing/faults.js";
import { type AnyModel, record } from "../testing/recording.js";
import { replay } from "../testing/replay.js";
import { atMost, type Stimulus } from "../testing/stimulus.js";
import { type ToggleCoverage, togglesDuring } from "../testing/toggles.js";
import { ExitStatus } from "./failure.js";
import { importSource } from "./import-source.js";
import { loadDesign, startingOptions } from "./load-design.js";
import {
  addNetlistOptions,
  addEngineOptions,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
  wholeNumber,
} from "./options.js";
import { atPlace, percent, printResult } from "./output.js";
import { refuseOverwrites } from "./protect-inputs.js";

interface CheckFlags extends DesignFlags, EngineFlags {
  readonly cycles: number;
  readonly faults?: number;
  readonly model?: string;
  readonly toggles?: boolean;
  readonly vcd?: string;
}

export const CHECK_CYCLES = 50_000;
const MOST_LISTED = 40;

export function describeComparison({ compared, engine, mismatches, violations }: Comparison): string {
  return `${plural(compared, "cycle")} against the model on the ${engine} engine: ${plural(mismatches, "mismatch", "mismatches")}, ${plural(violations, "violation")}`;
}

/** Prints the first mismatch and violation, if any, and sets the exit status. */
export function reportFailures({ firstMismatch, firstViolation }: Comparison): void {
  for (const message of [firstViolation?.message, firstMismatch?.report]) {
    if (message === undefined) continue;
    console.error(`error: ${message}`);
    process.exitCode = ExitStatus.circuitFailed;
  }
}

function firstFew(lines: readonly string[]): string[] {
  return [
    ...lines.slice(0, MOST_LISTED),
    ...(lines.length > MOST_LISTED ? [`  and ${lines.length - MOST_LISTED} more; --json lists them all`] : []),
  ];
}

function describeFaults({ injected, detected, survivors }: FaultCoverage): string[] {
  return [
    `Stuck-at faults: ${withCommas(detected)} of ${withCommas(injected)} detected (${percent(detected, injected)})`,
    ...firstFew(
      survivors.map(({ net, stuckAt, location }) => `  survived: ${net} stuck at ${stuckAt}${atPlace(location)}`),
    ),
  ];
}

function describeToggles({ nets, toggled, untoggled }: ToggleCoverage): string[] {
  const verbs = { rise: "rose", fall: "fell", both: "changed" };
  return [
    `Toggles: ${withCommas(toggled)} of ${withCommas(nets)} nets rose and fell (${percent(toggled, nets)})`,
    ...firstFew(untoggled.map(({ net, missing, location }) => `  never ${verbs[missing]}: ${net}${atPlace(location)}`)),
  ];
}

async function run(argument: string, flags: CheckFlags): Promise<void> {
  const design = await loadDesign(argument, flags);
  const modelFile = flags.model === undefined ? undefined : await importSource(flags.model);
  const model = modelFile ? ((modelFile.model ?? modelFile.default) as AnyModel | undefined) : design.model;
  if (!model)
    throw new LatchworkError(
      `${design.name} has no model to check against`,
      'Export one as "model", here or from a file named by --model, or export a defineDesign().',
      { file: argument, line: 0 },
    );
  const netlist = design.netlist();
  refuseOverwrites([argument, flags.model], [flags.vcd]);
  const options = startingOptions(design, simulatorOptions(flags));
  const stimulus = (modelFile?.stimulus as Stimulus | undefined) ?? design.stimulus?.(flags.seed);
  // A generator can be read only once, so everything runs on one recording.
  const recording = record(netlist, model, { ...atMost(stimulus, flags.cycles), seed: flags.seed });
  const vcd = flags.vcd ?? join("waves", `${design.name.replace(/[^\p{L}\p{N}-]+/gu, "-")}-mismatch.vcd`);
  const comparison = compareWithRecording(netlist, recording, options, vcd);
  const { engine, compared, mismatches, violations, firstMismatch } = comparison;
  const passed = mismatches + violations === 0;
  const faults =
    passed && flags.faults !== undefined ? coverageOf(netlist, recording, options, flags.faults) : undefined;
  const toggles =
    passed && flags.toggles
      ? togglesDuring(netlist, options, (sim) => recording.forEach((batch) => replay(sim, batch)))
      : undefined;
  const result = {
    engine,
    seed: flags.seed,
    compared,
    mismatches,
    violations,
    firstMismatch,
    faults: faults ?? { injected: 0, detected: 0, survivors: [] },
    toggles,
  };
  printResult(flags.json, result, () => [
    `${design.name}: ${describeComparison(comparison)}`,
    ...(faults ? describeFaults(faults) : []),
    ...(toggles ? describeToggles(toggles) : []),
  ]);
  reportFailures(comparison);
}

export function define(command: Command): void {
  addEngineOptions(addNetlistOptions(command))
    .description("compare a design's gates with its behavioural model")
    .option("--cycles <number>", "how many cycles to compare", wholeNumber(1), CHECK_CYCLES)
    .option(
      "--faults <number>",
      "hold this many random nets stuck, one at a time, and count those detected",
      wholeNumber(0),
    )
    .option("--model <file>", "a .ts or .js file that exports the model, for a design without its own")
    .option("--toggles", "list the nets that the stimulus does not move both ways")
    .option("--vcd <file>", "where to save the waveform of a mismatch")
    .action(run);
}
