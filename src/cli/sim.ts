import type { Command } from "commander";
import { formatExtension } from "../formats/read-file.js";
import type { Finding } from "../gatesim/findings.js";
import { MOST_LANES } from "../gatesim/lanes/lane-run.js";
import { outputLayout } from "../gatesim/rows.js";
import type { Simulator } from "../gatesim/simulator.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import { measure } from "../testing/meter.js";
import { simulateInLanes } from "../testing/run-lanes.js";
import { runBatches, stimulusBatches } from "../testing/run-stimulus.js";
import { optionsFor, readVectors, VectorRun } from "../testing/run-vectors.js";
import { recordWaveform, resetIfItCan, simulate } from "../testing/simulate.js";
import { atMost, type StimulusOptions } from "../testing/stimulus.js";
import { refuseStreamOptions } from "../testing/streams/compare.js";
import { takesStreams } from "../testing/streams/stimulus.js";
import { checkClockFlags } from "./clock-flags.js";
import { failCheck } from "./failure.js";
import { claimOutputs } from "./files.js";
import { wholeNumber } from "./flag-values.js";
import { type LoadedDesign, loadDesign, startingOptions } from "./load-design.js";
import { describeMeasures, type Measures, readMeasures } from "./measures-text.js";
import {
  addNetlistOptions,
  addEngineOptions,
  addStreamOptions,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
} from "./options.js";
import { printResult, warn } from "./output.js";
import { simulateStreams } from "./sim-streams.js";
import {
  addStimulusOptions,
  DEMONSTRATION_CYCLES,
  loadImages,
  stimulusFiles,
  type StimulusFlags,
} from "./stimulus-options.js";
import { table, wrote } from "./text.js";
import { watching, type WatchFlags } from "./watch.js";
import { addWaveformOptions, opening, type WaveformFlags, waveformOptions } from "./waveform-options.js";

interface SimFlags extends DesignFlags, EngineFlags, StimulusFlags, WaveformFlags, WatchFlags {
  readonly lanes?: number;
  readonly measure?: boolean;
  readonly out?: string;
}

const MOST_FINDINGS_SHOWN = 10;

function chooseStimulus(
  design: LoadedDesign,
  { random, seed, cycles = DEMONSTRATION_CYCLES }: SimFlags,
): StimulusOptions {
  if (random !== undefined) return { cycles: random, seed };
  if (design.stimulus) return { ...atMost(design.stimulus(seed), cycles), seed };
  throw new LatchworkError(`${design.name} has no stimulus of its own`, "Add --random CYCLES or --vectors FILE.");
}

function explainMissingSignature(sim: Simulator): string {
  const unknown = outputLayout(sim.netlist).fields.find(({ port }) => /[xz]/.test(sim.bits(port.name)))?.port;
  const detail = unknown ? `"${unknown.name}" still is. ${sim.explain(unknown)}` : "--init 0 starts all state at 0.";
  return `there is no signature, because an output was X or Z. ${detail}`;
}

/** Prints the first few violations, and counts them all. */
class ViolationLog {
  count: number = 0;

  readonly add = (violation: Finding): void => {
    if (this.count++ < MOST_FINDINGS_SHOWN) failCheck(violation.message);
  };
}

function runLanes(design: LoadedDesign, lanes: number, flags: SimFlags): void {
  const log = new ViolationLog();
  const options = { ...startingOptions(design, simulatorOptions(flags)), onViolation: log.add };
  const stimulusFor = (seed: number): StimulusOptions => chooseStimulus(design, { ...flags, seed });
  const { engine, cycles, signatures, hazards } = simulateInLanes(
    design.netlist(),
    lanes,
    options,
    (sim) => loadImages(sim, flags),
    stimulusFor,
  );
  const violations = log.count;
  printResult(
    flags.json,
    { engine, cycles, signature: signatures[0], signatures, violations, hazards, compared: 0, mismatches: 0 },
    () => [
      `${design.netlist().name}: ${plural(lanes, "lane")} of ${plural(cycles, "cycle")} on the ${engine} engine, ${plural(violations, "violation")}`,
      ...table([
        ["lane", "seed", "signature"],
        ...signatures.map((each, lane) => [`${lane}`, `${flags.seed + lane}`, `${each ?? "none"} `]),
      ]),
    ],
  );
  const unknown = signatures.indexOf(null);
  if (unknown >= 0 && violations === 0)
    warn(
      `lane ${unknown} has no signature, because an output was X or Z. To see why, run --seed ${flags.seed + unknown} alone.`,
    );
}

async function runCycles(design: LoadedDesign, flags: SimFlags): Promise<void> {
  const vectors =
    flags.vectors === undefined
      ? undefined
      : await readVectors(flags.vectors, design.netlist(), { scope: flags.scope });
  const stimulus = vectors ? undefined : chooseStimulus(design, flags);
  const vcd = waveformOptions(flags);
  const log = new ViolationLog();
  const options = startingOptions(design, simulatorOptions(flags));
  const sim = simulate(design.netlist(), {
    ...(vectors ? optionsFor(vectors, options) : options),
    onViolation: log.add,
  });
  loadImages(sim, flags);
  // Only now, when all the input has proved good, is a file made.
  if (vcd) recordWaveform(sim, vcd);
  const vectorRun = vectors && new VectorRun(sim, vectors);
  let signature: string | null;
  let measures: Measures | undefined;
  try {
    resetIfItCan(sim);
    const meter = flags.measure ? measure(sim) : undefined;
    signature = runBatches(sim, vectorRun?.batches() ?? stimulusBatches(sim, stimulus!), flags.out);
    measures = meter && readMeasures(sim.netlist, meter);
  } finally {
    sim.close();
  }
  const { engine, cycles, hazards } = sim;
  const violations = log.count;
  const { compared = 0, mismatches = 0, firstMismatch } = vectorRun ?? {};
  printResult(
    flags.json,
    { engine, cycles, signature, violations, hazards: hazards.length, compared, mismatches, firstMismatch, measures },
    () => [
      `${sim.netlist.name}: ${plural(cycles, "cycle")} on the ${engine} engine, signature ${signature ?? "none"}, ${plural(violations, "violation")}`,
      ...(compared > 0
        ? [`${plural(compared, "row")} with expected values, ${plural(mismatches, "mismatch", "mismatches")}`]
        : []),
      ...wrote(flags.out, flags.vcd),
      ...(measures ? describeMeasures(measures) : []),
    ],
  );
  if (vectors && compared === 0 && formatExtension(vectors.file) === ".vcd")
    warn(`${vectors.file} holds no output of ${sim.netlist.name}, so nothing was compared`);
  if (firstMismatch) failCheck(firstMismatch.message);
  for (const hazard of hazards.slice(0, MOST_FINDINGS_SHOWN)) warn(hazard.message);
  if (signature === null && violations === 0) warn(explainMissingSignature(sim));
}

async function run(argument: string, flags: SimFlags): Promise<void> {
  if (
    flags.lanes !== undefined &&
    (flags.vectors ?? flags.out ?? flags.measure ?? waveformOptions(flags)) !== undefined
  )
    throw new LatchworkError(
      "--vectors, --out, --measure, --vcd and --open are for one run, not for --lanes",
      "To see lane i, run it alone with its seed, which is --seed plus i.",
    );
  const design = await loadDesign(argument, flags);
  refuseStreamOptions(design.netlist(), flags);
  const hasStreams = takesStreams(design.netlist());
  checkClockFlags(design.netlist(), flags, hasStreams);
  claimOutputs([flags.vcd, flags.out], [argument, ...stimulusFiles(flags)], flags);
  if (hasStreams) {
    if ((flags.lanes ?? flags.vectors ?? flags.out) !== undefined)
      throw new LatchworkError(
        `${design.name} has channels, and --lanes, --vectors and --out work in cycles`,
        flags.lanes === undefined
          ? 'To choose its tokens, export a "stimulus". To see them, use --vcd or latchwork report.'
          : "For many seeds, use check --lanes.",
      );
    return simulateStreams(design, flags, waveformOptions(flags));
  }
  if (flags.lanes !== undefined) return runLanes(design, flags.lanes, flags);
  return runCycles(design, flags);
}

export function define(command: Command): void {
  addStimulusOptions(addStreamOptions(addEngineOptions(addNetlistOptions(command))))
    .description("simulate a design; without a stimulus, a built-in one runs its demonstration")
    .option("--lanes <number>", "make this many runs side by side, from --seed up", wholeNumber(1, MOST_LANES))
    .option("--out <file>", "write the outputs as a table, a row a cycle; - is standard output")
    .option("--measure", "report switching energy by module, and cycle time and latency by channel");
  watching(addWaveformOptions(command), (argument, flags: SimFlags) =>
    opening(argument, flags, (settled) => run(argument, settled)),
  );
}
