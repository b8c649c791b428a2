import { fileError } from "../formats/file-errors.js";
import { STANDARD_OUTPUT, writeBytes } from "../formats/write-file.js";

let isStandardOutputTaken = false;

/** Sends all later printing to standard error, because a file is going to standard output. */
export function yieldStandardOutput(): void {
  isStandardOutputTaken = true;
}

/** Writes to standard output directly, since setting up `process.stdout` takes longer than a short run does. */
export function print(text: string): void {
  if (isStandardOutputTaken) return console.error(text.trimEnd());
  // The Windows console needs Node to convert the text.
  if (process.platform === "win32") return void process.stdout.write(text);
  try {
    writeBytes(STANDARD_OUTPUT, Buffer.from(text));
  } catch (error) {
    // A reader such as `head` may leave early, which is no fault.
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw fileError(error, "write", "-");
  }
}

/** Prints the JSON object if that was asked for, else the lines for people. */
export function printResult(asJson: boolean | undefined, result: object, lines: () => readonly string[]): void {
  print(`${asJson ? JSON.stringify(result, undefined, 2) : lines().join("\n")}\n`);
}

export function warn(message: string): void {
  console.error(`warning: ${message}`);
}
