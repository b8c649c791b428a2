import type { Command } from "commander";
import { checkLanes, MOST_LANES } from "../gatesim/lanes/lane-run.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { LatchworkError, plural, withCommas } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { compareWithRecording, type Comparison } from "../testing/compare.js";
import { coverageOf, type FaultCoverage, streamCoverageOf } from "../testing/faults.js";
import { type AnyModel, record } from "../testing/recording.js";
import { replay } from "../testing/replay.js";
import { atMost, type StimulusOptions } from "../testing/stimulus.js";
import { compareSeeds, refuseStreamOptions, StreamTest } from "../testing/streams/compare.js";
import { USUAL_STEPS } from "../testing/steps.js";
import { takesStreams } from "../testing/streams/stimulus.js";
import { type ToggleCoverage, togglesDuring, togglesIn } from "../testing/toggles.js";
import { checkClockFlags } from "./clock-flags.js";
import { failCheck } from "./failure.js";
import { claimOutputs, failureWaveform } from "./files.js";
import { wholeNumber } from "./flag-values.js";
import { loadDesign, startingOptions, withModelFrom } from "./load-design.js";
import {
  addEngineOptions,
  addModelOption,
  addNetlistOptions,
  addStreamOptions,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
} from "./options.js";
import { printResult } from "./output.js";
import { andMore, atPlace, percent } from "./text.js";

interface CheckFlags extends DesignFlags, EngineFlags {
  readonly cycles?: number;
  readonly lanes?: number;
  readonly faults?: number;
  readonly model?: string;
  readonly toggles?: boolean;
  readonly vcd?: string;
}

export const CHECK_CYCLES = 50_000;
const MOST_LISTED = 40;

export function describeComparison(netlist: Netlist, { compared, engine, mismatches, violations }: Comparison): string {
  return `${plural(compared, takesStreams(netlist) ? "token" : "cycle")} against the model on the ${engine} engine: ${plural(mismatches, "mismatch", "mismatches")}, ${plural(violations, "violation")}`;
}

/** Prints the first mismatch and violation, if any, and sets the exit status. */
export function reportFailures({ firstMismatch, firstViolation }: Comparison): void {
  if (firstViolation) failCheck(firstViolation.message);
  if (firstMismatch) failCheck(firstMismatch.report);
}

function firstFew(lines: readonly string[]): string[] {
  return [...lines.slice(0, MOST_LISTED), ...andMore(lines.length - MOST_LISTED, "  ")];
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

/** A test, and the two ways to ask how good it is. */
interface Trial {
  readonly comparison: Comparison;
  readonly faults: (count: number) => FaultCoverage;
  readonly toggles: () => ToggleCoverage;
}

function tryCycles(
  netlist: Netlist,
  model: AnyModel,
  stimulus: StimulusOptions,
  options: SimulatorOptions,
  vcd: string,
): Trial {
  // A generator can be read only once, so everything runs on one recording.
  const recording = record(netlist, model, stimulus);
  return {
    comparison: compareWithRecording(netlist, recording, options, vcd),
    faults: (count) => coverageOf(netlist, recording, options, count),
    toggles: () => togglesDuring(netlist, options, (sim) => recording.forEach((batch) => replay(sim, batch))),
  };
}

/** Faults and toggles are for the first seed. */
function tryStreams(testFor: (seed: number) => StreamTest, { seed, lanes = 1 }: CheckFlags, vcd: string): Trial {
  const first = testFor(seed);
  return {
    comparison: compareSeeds((each) => (each === seed ? first : testFor(each)), seed, checkLanes(lanes, seed), vcd),
    faults: (count) => streamCoverageOf(first, seed, count),
    toggles: () => togglesIn(first.netlist, (prepare) => first.run({ prepare })),
  };
}

async function run(argument: string, flags: CheckFlags): Promise<void> {
  const design = await withModelFrom(flags.model, await loadDesign(argument, flags));
  const { model, orderWithin } = design;
  if (!model)
    throw new LatchworkError(
      `${design.name} has no model to check against`,
      'Export one as "model", here or from a file named by --model, or export a defineDesign().',
      { file: argument, line: 0 },
    );
  const netlist = design.netlist();
  claimOutputs([flags.vcd], [argument, flags.model], flags);
  refuseStreamOptions(netlist, flags);
  const hasStreams = takesStreams(netlist);
  checkClockFlags(netlist, flags, hasStreams);
  if (flags.lanes !== undefined && !hasStreams)
    throw new LatchworkError(
      `--lanes is for a design with channels, and ${design.name} has none`,
      "Use more --cycles.",
    );
  const options = startingOptions(design, simulatorOptions(flags));
  const {
    stall,
    timeout,
    cycles = hasStreams ? USUAL_STEPS : CHECK_CYCLES,
    vcd = failureWaveform(design.name, "mismatch"),
  } = flags;
  const stimulusFor = (seed: number): StimulusOptions => ({
    ...atMost(design.stimulus?.(seed), cycles),
    seed,
  });
  const testFor = (seed: number): StreamTest =>
    new StreamTest(netlist, model, { ...options, ...stimulusFor(seed), stall, timeout, orderWithin });
  const trial = hasStreams
    ? tryStreams(testFor, flags, vcd)
    : tryCycles(netlist, model, stimulusFor(flags.seed), options, vcd);
  const { comparison } = trial;
  const { engine, compared, mismatches, violations, firstMismatch, firstViolation } = comparison;
  const passed = mismatches + violations === 0;
  const faults = passed && flags.faults !== undefined ? trial.faults(flags.faults) : undefined;
  const toggles = passed && flags.toggles ? trial.toggles() : undefined;
  const result = {
    engine,
    seed: flags.seed,
    compared,
    mismatches,
    violations,
    firstMismatch,
    firstViolation,
    faults: faults ?? { injected: 0, detected: 0, survivors: [] },
    toggles,
  };
  printResult(flags.json, result, () => [
    `${design.name}: ${describeComparison(netlist, comparison)}`,
    ...(faults ? describeFaults(faults) : []),
    ...(toggles ? describeToggles(toggles) : []),
  ]);
  reportFailures(comparison);
}

export function define(command: Command): void {
  addModelOption(addStreamOptions(addEngineOptions(addNetlistOptions(command))))
    .description("compare a design's gates with its behavioural model")
    .option("--cycles <number>", "how many cycles to compare (50,000), or steps of tokens (1,000)", wholeNumber(1))
    .option("--lanes <number>", "with channels, make this many runs, from --seed up", wholeNumber(1, MOST_LANES))
    .option(
      "--faults <number>",
      "hold this many random nets stuck, one at a time, and count those detected",
      wholeNumber(0),
    )
    .option("--toggles", "list the nets that the stimulus does not move both ways")
    .option("--vcd <file>", "where to save the waveform of a failure (in waves/)")
    .action(run);
}
