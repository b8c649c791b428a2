import { FORMAT_FIELDS } from "../../../formats/trace/format-fields.js";
import { noBranches } from "../../../formats/trace/read.js";
import { FIELD_COLUMNS } from "../../../formats/trace/record-table.js";
import { TRACE_FIELDS, type TraceField } from "../../../formats/trace/records.js";
import { LatchworkError } from "../../../netlist/errors.js";
import type { Predicted } from "./model.js";

const listed = (items: readonly string[], word: string): string =>
  items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${word} ${items.at(-1)}`;

/** Refuses a trace that lacks a field, and says how to get one that has it. */
export function checkFields(
  predictor: string,
  needs: readonly TraceField[],
  fields: readonly TraceField[],
  file?: string,
): void {
  const lacking = needs.filter((field) => !fields.includes(field));
  if (lacking.length === 0) return;
  const missing = lacking.filter((field) => field !== "untakenTargets" || !lacking.includes("targets"));
  const columns = [...new Set(lacking.flatMap((field) => (field === "jumps" ? "kind" : FIELD_COLUMNS[field])))];
  const formats = Object.entries(FORMAT_FIELDS)
    .filter(([, held]) => needs.every((field) => held.includes(field)))
    .map(([name]) => name);
  const ours = `"latchwork run lui-pipe PROGRAM.s --trace FILE". In records of your own, give ${listed(columns, "and")}.`;
  throw new LatchworkError(
    `${predictor} needs ${listed(
      missing.map((field) => TRACE_FIELDS[field]),
      "and",
    )}, which this trace lacks`,
    formats.length > 0
      ? `Use a ${listed(formats, "or")} trace, or write one with ${ours}`
      : `No public format has all that it needs. Write a trace with ${ours}`,
    file === undefined ? undefined : { file, line: 0 },
  );
}

export const nothingToScore = (predictor: string, predicts: Predicted, file: string): LatchworkError =>
  predicts === "value"
    ? new LatchworkError(`this trace writes no register that ${predictor} predicts`, undefined, { file, line: 0 })
    : noBranches(file);
