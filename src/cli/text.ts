// Pieces of the lines that commands print for people.
import { isStandardOutput } from "../formats/write-file.js";
import { formatLocation, type SourceLocation, withCommas } from "../netlist/errors.js";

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

/** The line that ends a list from which `count` items were left out, if any were. */
export const andMore = (count: number, indent: string = ""): string[] =>
  count > 0 ? [`${indent}and ${withCommas(count)} more; --json lists them all`] : [];

export const wrote = (...files: (string | undefined)[]): string[] =>
  files.flatMap((file) => (file === undefined || isStandardOutput(file) ? [] : `Wrote ${file}`));
