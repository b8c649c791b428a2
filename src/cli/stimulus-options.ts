import { type Command, Option } from "commander";
import { LatchworkError } from "../netlist/errors.js";
import { collect, wholeNumber } from "./options.js";

export interface StimulusFlags {
  readonly cycles?: number;
  readonly random?: number;
  readonly vectors?: string;
  readonly scope?: string;
  readonly load?: string[];
}

export interface MemoryImage {
  readonly memory: string;
  readonly file: string;
}

/** How much of its own stimulus a design runs: cycles, or steps of tokens. */
export const [DEMONSTRATION_CYCLES, DEMONSTRATION_STEPS] = [1000, 100];

export function imagesOf({ load = [] }: StimulusFlags): MemoryImage[] {
  return load.map((setting) => {
    const [, memory, file] = /^([^=]+)=(.+)$/.exec(setting) ?? [];
    if (!file) throw new LatchworkError(`cannot read --load ${setting}`, "Write it as MEMORY=FILE.");
    return { memory, file };
  });
}

export function addStimulusOptions(command: Command): Command {
  const cycles = new Option(
    "--cycles <number>",
    "run this much of the design's own stimulus: 1,000 cycles, or 100 steps of tokens",
  );
  return command
    .addOption(cycles.argParser(wholeNumber(1)).conflicts(["random", "vectors"]))
    .option(
      "--random <cycles>",
      "run the standard random stimulus; with channels, this many steps of tokens",
      wholeNumber(0),
    )
    .addOption(
      new Option("--vectors <file>", "a table or a VCD of inputs and expected outputs, a row a cycle").conflicts(
        "random",
      ),
    )
    .option("--scope <path>", "where the design's ports are in a VCD given to --vectors")
    .option("--load <memory=file>", "load a memory from $readmemh text or a raw .bin file; may repeat", collect);
}
