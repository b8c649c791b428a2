import type { Command } from "commander";
import type { VcdOptions } from "../formats/vcd/writer.js";
import type { Finding } from "../gatesim/findings.js";
import { outputLayout } from "../gatesim/rows.js";
import type { Simulator } from "../gatesim/simulator.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import { runStimulus } from "../testing/run-stimulus.js";
import { resetIfItCan, simulate } from "../testing/simulate.js";
import type { StimulusOptions } from "../testing/stimulus.js";
import { ExitStatus } from "./failure.js";
import { type LoadedDesign, loadDesign } from "./load-design.js";
import {
  addDesignOptions,
  addEngineOptions,
  DESIGN_HELP,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
  time,
  wholeNumber,
} from "./options.js";
import { printResult, warn } from "./output.js";

interface SimFlags extends DesignFlags, EngineFlags {
  readonly random?: number;
  readonly vcd?: string;
  readonly vcdSignals?: string[];
  readonly vcdFrom?: number;
  readonly vcdTo?: number;
}

export const DEMONSTRATION_CYCLES = 1000;
const MOST_FINDINGS_SHOWN = 10;

function chooseStimulus(design: LoadedDesign, { random, seed }: SimFlags): StimulusOptions {
  if (random !== undefined) return { cycles: random, seed };
  if (design.stimulus) return { stimulus: design.stimulus(seed), cycles: DEMONSTRATION_CYCLES, seed };
  throw new LatchworkError(`${design.name} has no stimulus of its own`, "Add --random CYCLES.");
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

async function run(argument: string, flags: SimFlags): Promise<void> {
  const design = await loadDesign(argument, flags);
  const stimulus = chooseStimulus(design, flags);
  let violations = 0;
  const onViolation = (violation: Finding): void => {
    if (violations++ < MOST_FINDINGS_SHOWN) console.error(`error: ${violation.message}`);
  };
  const sim = simulate(design.netlist(), { ...simulatorOptions(flags), vcd: vcdOptions(flags), onViolation });
  let signature: string | null;
  try {
    signature = runStimulus(resetIfItCan(sim), stimulus);
  } finally {
    sim.close();
  }
  const { engine, cycles, hazards } = sim;
  printResult(flags.json, { engine, cycles, signature, violations, hazards: hazards.length }, () => [
    `${sim.netlist.name}: ${plural(cycles, "cycle")} on the ${engine} engine, signature ${signature ?? "none"}, ${plural(violations, "violation")}`,
    ...(flags.vcd === undefined ? [] : [`Wrote ${flags.vcd}`]),
  ]);
  if (violations > 0) process.exitCode = ExitStatus.circuitFailed;
  for (const hazard of hazards.slice(0, MOST_FINDINGS_SHOWN)) warn(hazard.message);
  if (signature === null && violations === 0) warn(explainMissingSignature(sim));
}

export function define(command: Command): void {
  addEngineOptions(addDesignOptions(command))
    .description("simulate a design; without a stimulus, a built-in one runs its demonstration")
    .argument("<design>", DESIGN_HELP)
    .option("--random <cycles>", "run the standard random stimulus", wholeNumber(0))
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
