import type { BranchBatch } from "../../formats/trace/decoder.js";
import { type PartialRecord, type TraceField, traceRecord, type TraceRecord } from "../../formats/trace/records.js";
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { checkFields } from "./records/missing-fields.js";
import type { Branch } from "./synthetic-branches.js";

/** A trace that a program makes. */
export type TraceItems = Iterable<Branch | PartialRecord | BranchBatch>;

const [BATCH_BRANCHES, BATCH_RECORDS] = [1 << 16, 1 << 12];

/** A branch without its outcome must not pass for a record of another kind. */
const isOtherRecord = (item: PartialRecord): boolean =>
  item.kind === undefined ? item.destination !== undefined && item.taken === undefined : item.kind !== "conditional";

/** Only the conditional branches. */
export function* inBatches(items: TraceItems): Generator<BranchBatch> {
  const batch = { count: 0, pc: new Uint32Array(BATCH_BRANCHES), taken: new Uint8Array(BATCH_BRANCHES) };
  for (const item of items) {
    if (batch.count === BATCH_BRANCHES || ("count" in item && batch.count > 0)) {
      yield batch;
      batch.count = 0;
    }
    if ("count" in item) yield item;
    else if (isOtherRecord(item)) traceRecord(item);
    else if (item.pc >>> 0 !== item.pc || ![true, false, 1, 0].includes(item.taken!))
      throw new LatchworkError(
        `a branch cannot have pc ${showHostValue(item.pc)} and taken ${showHostValue(item.taken)}`,
        "Give { pc, taken }: a whole number of up to 32 bits, and true or false.",
      );
    else [batch.pc[batch.count], batch.taken[batch.count++]] = [item.pc, Number(item.taken)];
  }
  if (batch.count > 0) yield batch;
}

function* oneByOne(items: TraceItems): Generator<PartialRecord> {
  for (const item of items) {
    if (!("count" in item)) yield item;
    else for (let at = 0; at < item.count; at++) yield { pc: item.pc[at], taken: item.taken[at] === 1 };
  }
}

/** A list declares no fields, so each is judged by what the records hold. Nothing shows that jumps or counts were left out. */
const SIGNS: Readonly<Partial<Record<TraceField, (record: TraceRecord) => boolean>>> = {
  targets: ({ taken, target }) => taken && target !== 0,
  untakenTargets: ({ kind, taken, target }) => kind === "conditional" && !taken && target !== 0,
  writes: ({ destination }) => destination !== undefined,
  operands: ({ registerA, registerB }) => registerA !== undefined || registerB !== undefined,
};

/** What one branch shows to be missing. */
function gapIn(given: PartialRecord, { kind, taken }: TraceRecord, field: TraceField): boolean {
  if (field === "conditions") return kind === "conditional" && given.condition === undefined;
  if (field === "targets") return taken && given.target === undefined;
  return field === "untakenTargets" && kind === "conditional" && given.target === undefined;
}

/** Refuses a list that lacks a field, at the first branch that shows it or else at its end. */
export function* inRecords(
  items: TraceItems,
  predictor: string,
  needs: readonly TraceField[],
): Generator<TraceRecord[]> {
  const records: TraceRecord[] = [];
  const unseen = new Set(needs.filter((field) => field in SIGNS));
  let hasUntaken = false;
  for (const item of oneByOne(items)) {
    const record = traceRecord(item);
    const lacks = (field: TraceField): boolean => gapIn(item, record, field);
    if (needs.some(lacks))
      checkFields(
        predictor,
        needs,
        needs.filter((field) => !lacks(field)),
      );
    if (unseen.size > 0) for (const field of unseen) if (SIGNS[field]!(record)) unseen.delete(field);
    hasUntaken ||= record.kind === "conditional" && !record.taken;
    if (records.push(record) === BATCH_RECORDS) yield records.splice(0);
  }
  if (!hasUntaken) unseen.delete("untakenTargets");
  checkFields(
    predictor,
    needs,
    needs.filter((field) => !unseen.has(field)),
  );
  yield records;
}
