import { statSync } from "node:fs";
import { resolve } from "node:path";
import { filesRead } from "../formats/read-file.js";
import { LatchworkError } from "../netlist/errors.js";

/** The same for every path to one file. Devices and pipes have none, since writing to them destroys nothing. */
function identity(file: string): string | undefined {
  try {
    const stats = statSync(file, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(file);
  }
}

/** Refuses to write over a file that the command reads, or two things to one file. Call it once the design is loaded. */
export function refuseOverwrites(
  inputs: readonly (string | undefined)[],
  outputs: readonly (string | undefined)[],
): void {
  const taken = new Set([...inputs, ...filesRead].filter((file) => file !== undefined).map(identity));
  for (const file of outputs.filter((each) => each !== undefined)) {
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

export function refuseRepeatedStdin(files: readonly string[]): void {
  if (files.indexOf("-") !== files.lastIndexOf("-")) throw new LatchworkError("standard input can be read only once");
}
