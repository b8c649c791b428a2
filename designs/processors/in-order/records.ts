import type { PartialRecord } from "latchwork";
import { FIRST_OTHER_REGISTER, furtherResult } from "../../shared/models/trace-records.js";
import type { Effects } from "./core.js";

/** An instruction's record, and one more for each result after its first. */
export function recordsOf({ address: pc, writes, transfer, comparison, specialResult }: Effects): PartialRecord[] {
  const first = writes.write ?? writes.load;
  const special = specialResult && { index: FIRST_OTHER_REGISTER + specialResult.index, value: specialResult.value };
  const main = first ?? special;
  const kind = transfer?.kind ?? (comparison && main ? "compare" : "other");
  const records: PartialRecord[] = [
    {
      pc,
      kind,
      taken: transfer?.taken,
      target: transfer?.target,
      destination: main?.index,
      result: main?.value,
      ...(kind !== "other" && comparison),
    },
  ];
  for (const write of [writes.load, special])
    if (write && write !== main) records.push(furtherResult(pc, write.index, write.value));
  return records;
}
