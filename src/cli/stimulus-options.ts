import { type Command, InvalidArgumentError, Option } from "commander";
import type { LaneSimulator } from "../gatesim/lanes/lane-simulator.js";
import type { Simulator } from "../gatesim/simulator.js";
import { loadMemoryImage } from "../testing/load-image.js";
import { wholeNumber } from "./flag-values.js";

export interface StimulusFlags {
  readonly cycles?: number;
  readonly random?: number;
  readonly vectors?: string;
  readonly scope?: string;
  readonly load?: readonly MemoryImage[];
}

interface MemoryImage {
  readonly memory: string;
  readonly file: string;
}

/** How much of its own stimulus a design runs: cycles, or steps of tokens. */
export const [DEMONSTRATION_CYCLES, DEMONSTRATION_STEPS] = [1000, 100];

function addImage(text: string, earlier: readonly MemoryImage[] = []): MemoryImage[] {
  const [, memory, file] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!file) throw new InvalidArgumentError("Write it as MEMORY=FILE.");
  return [...earlier, { memory, file }];
}

export function loadImages(sim: Simulator | LaneSimulator, { load = [] }: StimulusFlags): void {
  for (const { memory, file } of load) loadMemoryImage(sim, memory, file);
}

export const stimulusFiles = ({ vectors, load = [] }: StimulusFlags): (string | undefined)[] => [
  vectors,
  ...load.map(({ file }) => file),
];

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
    .option("--load <memory=file>", "load a memory from $readmemh text or a raw .bin file; may repeat", addImage);
}
