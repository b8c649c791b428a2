import type { Command } from "commander";
import type { VcdOptions } from "../formats/vcd/writer.js";
import { LatchworkError } from "../netlist/errors.js";
import { time } from "./options.js";

export interface WaveformFlags {
  readonly vcd?: string;
  readonly vcdSignals?: string[];
  readonly vcdFrom?: number;
  readonly vcdTo?: number;
}

export function addWaveformOptions(command: Command): Command {
  return command
    .option("--vcd <file>", "write a waveform")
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
