import { basename, join } from "node:path";
import type { Command } from "commander";
import type { VcdOptions } from "../formats/vcd/writer.js";
import { isStandardOutput } from "../formats/write-file.js";
import { LatchworkError, SimulationError } from "../netlist/errors.js";
import { time } from "./flag-values.js";
import { isFile } from "./source-files.js";
import { isRerun } from "./watch.js";

export interface WaveformFlags {
  readonly vcd?: string;
  readonly vcdSignals?: string[];
  readonly vcdFrom?: number;
  readonly vcdTo?: number;
  readonly open?: boolean;
}

export function addWaveformOptions(command: Command): Command {
  return command
    .option("--vcd <file>", "write a waveform; - is standard output")
    .option("--open", "show the waveform in GTKWave; without --vcd it goes in waves/")
    .option(
      "--vcd-signals <names>",
      "only these signals or instances; commas separate, * is any text",
      (text: string, earlier: string[] = []) => [...earlier, ...text.split(",")],
    )
    .option("--vcd-from <time>", "start the waveform at this time", time)
    .option("--vcd-to <time>", "end the waveform at this time", time);
}

export function waveformOptions({ vcd, vcdSignals, vcdFrom, vcdTo }: WaveformFlags): VcdOptions | undefined {
  if (vcd !== undefined) return { file: vcd, signals: vcdSignals, from: vcdFrom, to: vcdTo };
  if ((vcdSignals ?? vcdFrom ?? vcdTo) === undefined) return undefined;
  throw new LatchworkError("--vcd-signals, --vcd-from and --vcd-to need a file", "Add --vcd FILE.");
}

/** Runs a command and, with `--open`, shows its waveform, even that of a run which failed. `subject` names the dump. */
export async function opening<Flags extends WaveformFlags>(
  subject: string,
  flags: Flags,
  run: (flags: Flags) => Promise<void>,
): Promise<void> {
  if (!flags.open) return run(flags);
  const { vcd = join("waves", `${basename(subject).replace(/\.\w+(\.gz)?$/, "")}.vcd`) } = flags;
  if (isStandardOutput(vcd))
    throw new LatchworkError("GTKWave cannot open a waveform that goes to standard output", "Name a file for --vcd.");
  const show = async (): Promise<void> => {
    // GTKWave can reload a dump, so one window is enough for a whole watch.
    if (!isRerun() && isFile(vcd)) await (await import("./open-waves.js")).openWaves(vcd);
  };
  try {
    await run({ ...flags, vcd });
  } catch (error) {
    if (error instanceof SimulationError) await show();
    throw error;
  }
  await show();
}
