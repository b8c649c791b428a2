import { writeSync } from "node:fs";
import { join } from "node:path";
import { formatLocation, LatchworkError, type SourceLocation } from "../netlist/errors.js";

const [STANDARD_OUTPUT, RETRY_MILLISECONDS] = [1, 5];

/** Writes to standard output directly, since setting up `process.stdout` takes longer than a short run does. */
export function print(text: string): void {
  // The Windows console needs Node to convert the text.
  if (process.platform === "win32") return void process.stdout.write(text);
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(STANDARD_OUTPUT, bytes, done);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      // A reader such as `head` may leave early, which is no fault.
      if (code === "EPIPE") return;
      if (code !== "EAGAIN") throw new LatchworkError(`cannot write to standard output: ${message}`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** Prints the JSON object if that was asked for, else the lines for people. */
export function printResult(asJson: boolean | undefined, result: object, lines: () => readonly string[]): void {
  print(`${asJson ? JSON.stringify(result, undefined, 2) : lines().join("\n")}\n`);
}

export function warn(message: string): void {
  console.error(`warning: ${message}`);
}

/** Where the waveform of a failure goes, unless the user says. */
export const failureWaveform = (design: string, failure: string): string =>
  join("waves", `${design.replace(/[^\p{L}\p{N}-]+/gu, "-")}-${failure}.vcd`);

export const percent = (part: number, whole: number): string =>
  `${(whole === 0 ? 100 : (100 * part) / whole).toFixed(2)}%`;

export const atPlace = (location: SourceLocation | undefined): string =>
  location ? ` (${formatLocation(location)})` : "";

/** Columns, padded; those that hold only numbers are aligned to the right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const columns = (rows[0] ?? []).map((_, column) => ({
    width: Math.max(...rows.map((row) => row[column].length)),
    isNumeric: /^[\d,.%]+$/.test(rows.findLast((row) => row[column] !== "")?.[column] ?? ""),
  }));
  return rows.map((row) =>
    row
      .map((text, at) => (columns[at].isNumeric ? text.padStart(columns[at].width) : text.padEnd(columns[at].width)))
      .join("  ")
      .trimEnd(),
  );
}

const BAR_WIDTH = 30;

/** A progress bar on standard error, drawn only on a terminal. */
export class ProgressBar {
  private shown: number = -1;

  constructor(private readonly title: string) {}

  update(fraction: number): void {
    const percentage = Math.floor(100 * Math.min(1, fraction));
    if (!process.stderr.isTTY || percentage === this.shown) return;
    this.shown = percentage;
    const bar = "#".repeat(Math.round((percentage * BAR_WIDTH) / 100)).padEnd(BAR_WIDTH, "-");
    process.stderr.write(
      `\r${`[${bar}] ${String(percentage).padStart(3)}% ${this.title}`.slice(0, (process.stderr.columns || 80) - 1)}`,
    );
  }

  clear(): void {
    if (this.shown >= 0) process.stderr.write("\r\x1b[K");
    this.shown = -1;
  }
}
