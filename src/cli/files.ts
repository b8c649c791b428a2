// What is checked about the files that a command names, before it starts its work.
import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { filesRead } from "../formats/read-file.js";
import { checkWritable, isStandardOutput } from "../formats/write-file.js";
import { LatchworkError } from "../netlist/errors.js";
import { yieldStandardOutput } from "./output.js";

/** The same for every path to one file. Devices and pipes have none, since writing to them destroys nothing. */
function identity(file: string): string | undefined {
  if (isStandardOutput(file)) return undefined;
  try {
    const stats = statSync(file, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(file);
  }
}

type Files = readonly (string | undefined)[];

function refuseOverwrites(inputs: Files, outputs: readonly string[]): void {
  const taken = new Set([...inputs, ...filesRead].filter((file) => file !== undefined).map(identity));
  for (const file of outputs) {
    const output = identity(file);
    if (output !== undefined && taken.has(output)) {
      throw new LatchworkError(
        "this command already uses this file, and would write over it",
        "Choose another name for the output.",
        { file, line: 0 },
      );
    }
    taken.add(output);
  }
}

/**
 * Refuses an output that cannot be written, that the command reads, or that two things would go to. Call it once the design
 * is loaded, so that all it has read is known.
 */
export function claimOutputs(outputs: Files, inputs: Files, { json }: { readonly json?: boolean }): void {
  const files = outputs.filter((file) => file !== undefined);
  refuseOverwrites(inputs, files);
  files.forEach(checkWritable);
  const streamed = files.filter(isStandardOutput).length;
  if (streamed === 0) return;
  if (json || streamed > 1)
    throw new LatchworkError(
      json ? "standard output cannot hold both a file and --json" : "standard output cannot hold two files",
      "Name a file in place of -.",
    );
  yieldStandardOutput();
}

export const isSvg = (file: string): boolean => /\.svg$/i.test(file);

/** `what` is the thing that is written, such as "a plot". */
export function requireSvg(file: string | undefined, what: string): void {
  if (file !== undefined && !isSvg(file))
    throw new LatchworkError(`${what} can be written only as SVG`, "End the name with .svg.", { file, line: 0 });
}

export function refuseRepeatedStdin(files: readonly string[]): void {
  if (files.indexOf("-") !== files.lastIndexOf("-")) throw new LatchworkError("standard input can be read only once");
}

/** Where the waveform of a failure goes, unless the user says. */
export const failureWaveform = (design: string, failure: string): string =>
  join("waves", `${design.replace(/[^\p{L}\p{N}-]+/gu, "-")}-${failure}.vcd`);
