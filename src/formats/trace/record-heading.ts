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

/** Whether the heading of a table of records stands at or near the top of these lines, which have no comments. */
export function hasRecordHeading(lines: readonly string[]): boolean {
  const filled = lines.filter((line) => splitFields(line).length > 0).slice(0, MOST_TITLES + 1);
  return filled.some((line, at) => isRecordHeading(line, filled[at + 1]));
}
