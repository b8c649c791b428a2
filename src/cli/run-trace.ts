import { RecordTableWriter } from "../formats/trace/record-table.js";
import { completeRecord } from "../formats/trace/records.js";
import { writeWholeFile } from "../formats/write-file.js";
import type { ProgramTrace } from "../testing/processors/program-trace.js";
import { warn } from "./output.js";

/** Each line goes to the file as the model makes it, since a run may have many millions. */
export function writeTrace(file: string, { fields, records }: ProgramTrace): void {
  const table = new RecordTableWriter(fields);
  let hasBranches = false;
  function* lines(): Generator<string> {
    yield table.heading;
    for (const given of records) {
      const record = completeRecord(given);
      hasBranches ||= record.kind === "conditional";
      yield table.line(record);
    }
  }
  writeWholeFile(file, lines());
  if (!hasBranches) warn(`the program ran no conditional branch, so the trace has none to predict`);
}
