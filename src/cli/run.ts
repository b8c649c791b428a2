import { basename } from "node:path";
import type { Command } from "commander";
import { writeWholeFile } from "../formats/write-file.js";
import { LatchworkError, withCommas } from "../netlist/errors.js";
import { CycleLimitError } from "../testing/processors/model-run.js";
import { Processor } from "../testing/processors/processor.js";
import { DEFAULT_MAX_CYCLES, type RunResult } from "../testing/processors/run.js";
import { netlistOf } from "../testing/simulate.js";
import { checkClockFlags } from "./clock-flags.js";
import { failCheck } from "./failure.js";
import { claimOutputs } from "./files.js";
import { wholeNumber } from "./flag-values.js";
import { loadDesign } from "./load-design.js";
import {
  addEngineOptions,
  addParameterOptions,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
} from "./options.js";
import { printResult, warn } from "./output.js";
import { ProgressBar } from "./progress-bar.js";
import { describeRun, runAsJson } from "./run-text.js";
import { writeTrace } from "./run-trace.js";
import { wrote } from "./text.js";
import { addWaveformOptions, opening, type WaveformFlags, waveformOptions } from "./waveform-options.js";

interface RunFlags extends DesignFlags, EngineFlags, WaveformFlags {
  readonly gates?: boolean;
  readonly schedule?: string;
  readonly maxCycles?: number;
  readonly trace?: string;
  readonly listing?: string;
}

async function run(argument: string, file: string, flags: RunFlags): Promise<void> {
  const { design, name, parameters } = await loadDesign(argument, flags);
  if (!(design instanceof Processor))
    throw new LatchworkError(
      `${name} is not a processor`,
      "Use one such as harp-pipe, or make one with defineProcessor().",
    );
  const program = design.assembleFile(file, { parameters, schedule: flags.schedule });
  claimOutputs([flags.vcd, flags.trace, flags.listing], [argument], flags);
  const { seed, ...given } = { ...simulatorOptions(flags), vcd: waveformOptions(flags) };
  const gates = flags.gates === true || Object.values(given).some((value) => value !== undefined);
  if (gates) checkClockFlags(netlistOf((design as Processor).circuit(parameters), "run"), flags, design.isClockless);
  if (flags.listing !== undefined) writeWholeFile(flags.listing, [design.disassemble(program)]);
  const progress = new ProgressBar(basename(file));
  let result: RunResult;
  let limitMessage: string | undefined;
  try {
    const listeners = { onWarning: warn, onProgress: (done: number) => progress.update(done) };
    result = design.run(program, { ...(gates && { ...given, seed }), gates, maxCycles: flags.maxCycles, ...listeners });
  } catch (error) {
    // The limit is how one cuts a long program short.
    if (!(error instanceof CycleLimitError && error.result)) throw error;
    [result, limitMessage] = [error.result, error.message];
  } finally {
    progress.clear();
  }
  if (flags.trace !== undefined) writeTrace(flags.trace, design.trace(program, flags.maxCycles));
  printResult(flags.json, runAsJson(program, result), () => [
    ...describeRun(design as Processor, program, result),
    ...wrote(flags.listing, flags.trace, flags.vcd),
  ]);
  if (limitMessage !== undefined) failCheck(limitMessage);
  if (result.trap) failCheck(result.trap.message);
}

export function define(command: Command): void {
  addParameterOptions(command)
    .description("assemble a program and run it on a processor's model, or on its gates too")
    .argument("<processor>", "a built-in name, or a file that exports a defineProcessor()")
    .argument("<program>", "a file of assembly")
    .option("--gates", "run the netlist in step with the model; each flag for the simulator but --seed implies this")
    .option("--schedule <name>", "how to pack serial code; harp-pipe has none, single, local and conditional")
    .option(
      "--max-cycles <number>",
      `stop a program that runs for longer (${withCommas(DEFAULT_MAX_CYCLES)})`,
      wholeNumber(1),
    )
    .option("--trace <file>", "write a record of each instruction that runs, for predict; - is standard output")
    .option("--listing <file>", "write the assembled words as text; - is standard output");
  addWaveformOptions(addEngineOptions(command)).action((argument: string, file: string, flags: RunFlags) =>
    opening(file, flags, (settled) => run(argument, file, settled)),
  );
}
