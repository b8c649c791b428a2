import { basename } from "node:path";
import type { Command } from "commander";
import { writeWholeFile } from "../formats/write-file.js";
import { LatchworkError, withCommas } from "../netlist/errors.js";
import { Processor } from "../testing/processors/processor.js";
import type { ModelStep } from "../testing/processors/program.js";
import { DEFAULT_MAX_CYCLES, type RunResult } from "../testing/processors/run.js";
import { ExitStatus } from "./failure.js";
import { loadDesign } from "./load-design.js";
import {
  addEngineOptions,
  addParameterOptions,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
  wholeNumber,
} from "./options.js";
import { printResult, ProgressBar, warn } from "./output.js";
import { refuseOverwrites } from "./protect-inputs.js";
import { describeRun, runAsJson } from "./run-text.js";
import { addWaveformOptions, opening, type WaveformFlags, waveformOptions } from "./waveform-options.js";

interface RunFlags extends DesignFlags, EngineFlags, WaveformFlags {
  readonly gates?: boolean;
  readonly schedule?: string;
  readonly maxCycles?: number;
  readonly trace?: string;
  readonly listing?: string;
}

/** A text trace of the conditional branches, kept in large pieces since a run may have millions. */
class BranchTrace {
  private readonly pieces: string[] = [];
  private readonly lines: string[] = [];

  readonly add = ({ branches }: ModelStep): void => {
    for (const { pc, taken } of branches) this.lines.push(`${pc.toString(16)} ${taken ? "t" : "n"}\n`);
    if (this.lines.length >= 1 << 16) this.pieces.push(this.lines.splice(0).join(""));
  };

  save(file: string): void {
    if (this.pieces.length + this.lines.length === 0)
      warn(`the program ran no conditional branch, so ${file} is empty`);
    writeWholeFile(file, [...this.pieces, ...this.lines]);
  }
}

async function run(argument: string, file: string, flags: RunFlags): Promise<void> {
  const { design, name, parameters } = await loadDesign(argument, flags);
  if (!(design instanceof Processor))
    throw new LatchworkError(
      `${name} is not a processor`,
      "Use one such as harp-pipe, or make one with defineProcessor().",
    );
  const program = design.assembleFile(file, { parameters, schedule: flags.schedule });
  refuseOverwrites([argument], [flags.vcd, flags.trace, flags.listing]);
  const { seed, ...given } = { ...simulatorOptions(flags), vcd: waveformOptions(flags) };
  const gates = flags.gates === true || Object.values(given).some((value) => value !== undefined);
  if (flags.listing !== undefined) writeWholeFile(flags.listing, [design.disassemble(program)]);
  const trace = flags.trace === undefined ? undefined : new BranchTrace();
  const progress = new ProgressBar(basename(file));
  let result: RunResult;
  try {
    const listeners = { onStep: trace?.add, onWarning: warn, onProgress: (done: number) => progress.update(done) };
    result = design.run(program, { ...(gates && { ...given, seed }), gates, maxCycles: flags.maxCycles, ...listeners });
  } finally {
    progress.clear();
  }
  trace?.save(flags.trace!);
  printResult(flags.json, runAsJson(program, result), () => [
    ...describeRun(design as Processor, program, result),
    ...[flags.listing, flags.trace, flags.vcd].flatMap((written) => (written === undefined ? [] : `Wrote ${written}`)),
  ]);
  if (!result.trap) return;
  console.error(`error: ${result.trap.message}`);
  process.exitCode = ExitStatus.circuitFailed;
}

export function define(command: Command): void {
  addParameterOptions(command)
    .description("assemble a program and run it on a processor's model, or on its gates too")
    .argument("<processor>", "a built-in name, or a file that exports a defineProcessor()")
    .argument("<program>", "a file of assembly")
    .option("--gates", "run the netlist in step with the model; each flag for the simulator implies this")
    .option("--schedule <name>", "how to pack serial code; harp-pipe has none, single, local and conditional")
    .option(
      "--max-cycles <number>",
      `stop a program that runs for longer (${withCommas(DEFAULT_MAX_CYCLES)})`,
      wholeNumber(1),
    )
    .option("--trace <file>", "write the conditional branches, for predict")
    .option("--listing <file>", "write the assembled words as text");
  addWaveformOptions(addEngineOptions(command)).action((argument: string, file: string, flags: RunFlags) =>
    opening(file, flags, (settled) => run(argument, file, settled)),
  );
}
