import { type Command, Option } from "commander";
import { formatExtension } from "../formats/read-file.js";
import type { VcdOptions } from "../formats/vcd/writer.js";
import type { Finding } from "../gatesim/findings.js";
import { outputLayout } from "../gatesim/rows.js";
import type { Simulator } from "../gatesim/simulator.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import { loadMemoryImage } from "../testing/load-image.js";
import { runBatches, stimulusBatches } from "../testing/run-stimulus.js";
import { optionsFor, readVectors, VectorRun } from "../testing/run-vectors.js";
import { recordWaveform, resetIfItCan, simulate } from "../testing/simulate.js";
import { atMost, type StimulusOptions } from "../testing/stimulus.js";
import { ExitStatus } from "./failure.js";
import { type LoadedDesign, loadDesign, startingOptions } from "./load-design.js";
import {
  addNetlistOptions,
  addEngineOptions,
  collect,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
  time,
  wholeNumber,
} from "./options.js";
import { printResult, warn } from "./output.js";
import { refuseOverwrites } from "./protect-inputs.js";

interface SimFlags extends DesignFlags, EngineFlags {
  readonly random?: number;
  readonly vectors?: string;
  readonly scope?: string;
  readonly out?: string;
  readonly load?: string[];
  readonly vcd?: string;
  readonly vcdSignals?: string[];
  readonly vcdFrom?: number;
  readonly vcdTo?: number;
}

export const DEMONSTRATION_CYCLES = 1000;
const MOST_FINDINGS_SHOWN = 10;

function chooseStimulus(design: LoadedDesign, { random, seed }: SimFlags): StimulusOptions {
  if (random !== undefined) return { cycles: random, seed };
  if (design.stimulus) return { ...atMost(design.stimulus(seed), DEMONSTRATION_CYCLES), seed };
  throw new LatchworkError(`${design.name} has no stimulus of its own`, "Add --random CYCLES or --vectors FILE.");
}

function vcdOptions({ vcd, vcdSignals, vcdFrom, vcdTo }: SimFlags): VcdOptions | undefined {
  if (vcd !== undefined) return { file: vcd, signals: vcdSignals, from: vcdFrom, to: vcdTo };
  if ((vcdSignals ?? vcdFrom ?? vcdTo) === undefined) return undefined;
  throw new LatchworkError("--vcd-signals, --vcd-from and --vcd-to need a file", "Add --vcd FILE.");
}

function explainMissingSignature(sim: Simulator): string {
  const unknown = outputLayout(sim.netlist).fields.find(({ port }) => /[xz]/.test(sim.bits(port.name)))?.port;
  const detail = unknown ? `"${unknown.name}" still is. ${sim.explain(unknown)}` : "--init 0 starts all state at 0.";
  return `there is no signature, because an output was X or Z. ${detail}`;
}

function imageOf(setting: string): { memory: string; file: string } {
  const [, memory, file] = /^([^=]+)=(.+)$/.exec(setting) ?? [];
  if (!file) throw new LatchworkError(`cannot read --load ${setting}`, "Write it as MEMORY=FILE.");
  return { memory, file };
}

async function run(argument: string, flags: SimFlags): Promise<void> {
  const images = (flags.load ?? []).map(imageOf);
  const design = await loadDesign(argument, flags);
  const vectors =
    flags.vectors === undefined
      ? undefined
      : await readVectors(flags.vectors, design.netlist(), { scope: flags.scope });
  const stimulus = vectors ? undefined : chooseStimulus(design, flags);
  const vcd = vcdOptions(flags);
  let violations = 0;
  const onViolation = (violation: Finding): void => {
    if (violations++ < MOST_FINDINGS_SHOWN) console.error(`error: ${violation.message}`);
  };
  const options = startingOptions(design, simulatorOptions(flags));
  const sim = simulate(design.netlist(), { ...(vectors ? optionsFor(vectors, options) : options), onViolation });
  for (const { memory, file } of images) loadMemoryImage(sim, memory, file);
  refuseOverwrites([argument, flags.vectors], [flags.vcd, flags.out]);
  // Only now, when all the input has proved good, is a file made.
  if (vcd) recordWaveform(sim, vcd);
  const vectorRun = vectors && new VectorRun(sim, vectors);
  let signature: string | null;
  try {
    signature = runBatches(resetIfItCan(sim), vectorRun?.batches() ?? stimulusBatches(sim, stimulus!), flags.out);
  } finally {
    sim.close();
  }
  const { engine, cycles, hazards } = sim;
  const { compared = 0, mismatches = 0, firstMismatch } = vectorRun ?? {};
  printResult(
    flags.json,
    { engine, cycles, signature, violations, hazards: hazards.length, compared, mismatches, firstMismatch },
    () => [
      `${sim.netlist.name}: ${plural(cycles, "cycle")} on the ${engine} engine, signature ${signature ?? "none"}, ${plural(violations, "violation")}`,
      ...(compared > 0
        ? [`${plural(compared, "row")} with expected values, ${plural(mismatches, "mismatch", "mismatches")}`]
        : []),
      ...[flags.out, flags.vcd].flatMap((file) => (file === undefined ? [] : `Wrote ${file}`)),
    ],
  );
  if (vectors && compared === 0 && formatExtension(vectors.file) === ".vcd")
    warn(`${vectors.file} holds no output of ${sim.netlist.name}, so nothing was compared`);
  if (firstMismatch) console.error(`error: ${firstMismatch.message}`);
  if (violations + mismatches > 0) process.exitCode = ExitStatus.circuitFailed;
  for (const hazard of hazards.slice(0, MOST_FINDINGS_SHOWN)) warn(hazard.message);
  if (signature === null && violations === 0) warn(explainMissingSignature(sim));
}

export function define(command: Command): void {
  addEngineOptions(addNetlistOptions(command))
    .description("simulate a design; without a stimulus, a built-in one runs its demonstration")
    .option("--random <cycles>", "run the standard random stimulus", wholeNumber(0))
    .addOption(
      new Option("--vectors <file>", "a table or a VCD of inputs and expected outputs, a row a cycle").conflicts(
        "random",
      ),
    )
    .option("--scope <path>", "where the design's ports are in a VCD given to --vectors")
    .option("--out <file>", "write the outputs as a table, a row a cycle")
    .option("--load <memory=file>", "load a memory from $readmemh text or a raw .bin file; may repeat", collect)
    .option("--vcd <file>", "write a waveform")
    .option(
      "--vcd-signals <names>",
      "only these signals or instances; commas separate, * is any text",
      (text: string, earlier: string[] = []) => [...earlier, ...text.split(",")],
    )
    .option("--vcd-from <time>", "start the waveform at this time", time)
    .option("--vcd-to <time>", "end the waveform at this time", time)
    .action(run);
}
