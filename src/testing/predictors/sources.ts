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

/** A list declares no fields, so a branch that lacks a condition or a target that is needed gives it away. */
export function* inRecords(
  items: TraceItems,
  predictor: string,
  needs: readonly TraceField[],
): Generator<TraceRecord[]> {
  const records: TraceRecord[] = [];
  for (const item of oneByOne(items)) {
    const record = traceRecord(item);
    const lacks = (field: TraceField): boolean =>
      field === "conditions"
        ? record.kind === "conditional" && item.condition === undefined
        : field === "targets" && record.taken && item.target === undefined;
    if (needs.some(lacks)) checkFields(predictor, needs.filter(lacks), []);
    if (records.push(record) === BATCH_RECORDS) yield records.splice(0);
  }
  yield records;
}
