import { separatorOf, splitFields } from "./headings.js";
import { FIELD_COLUMNS } from "./record-table.js";
import { RECORD_KINDS } from "./records.js";

const MOST_TITLES = 20;

/** In small letters, and without what stands between their words. */
export const namesIn = (heading: string): string[] =>
  splitFields(heading, separatorOf(heading)).map((name) => name.toLowerCase().replace(/[\s_-]/g, ""));

/** Other tables of branches may have a `kind` too, so the first row must hold one of ours, unless the columns leave no doubt. */
function isRecordHeading(line: string, firstRow: string = ""): boolean {
  const names = namesIn(line);
  const hasAll = (columns: readonly string[]): boolean => columns.every((name) => names.includes(name.toLowerCase()));
  if (!names.includes("pc")) return false;
  if (hasAll(FIELD_COLUMNS.operands) || hasAll(FIELD_COLUMNS.writes)) return true;
  return names.includes("kind") && RECORD_KINDS.some((kind) => splitFields(firstRow.toLowerCase()).includes(kind));
}

/**
 * How many lines with any field stand above the heading of a table of records, or -1 if there is none near the top. The lines
 * have no comments.
 */
export function findRecordHeading(lines: readonly string[]): number {
  const filled = lines.filter((line) => splitFields(line).length > 0).slice(0, MOST_TITLES + 1);
  return filled.findIndex((line, at) => isRecordHeading(line, filled[at + 1]));
}
