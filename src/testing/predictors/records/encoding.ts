// A record as the bits on a circuit's inputs, and back.
import {
  completeRecord,
  type Condition,
  CONDITION_CODES,
  RECORD_KINDS,
  type TraceRecord,
} from "../../../formats/trace/records.js";

/** The bits for each input that a record fills. */
export const ENCODERS: Readonly<Record<string, (record: TraceRecord) => number>> = {
  pc: (record) => record.pc,
  kind: (record) => RECORD_KINDS.indexOf(record.kind),
  target: (record) => record.target,
  condition: (record) => CONDITION_CODES[record.condition ?? "never"],
  readsA: (record) => Number(record.registerA !== undefined),
  registerA: (record) => record.registerA ?? 0,
  readsB: (record) => Number(record.registerB !== undefined),
  registerB: (record) => record.registerB ?? 0,
  constant: (record) => record.constant,
  writes: (record) => Number(record.destination !== undefined),
  destination: (record) => record.destination ?? 0,
  taken: (record) => Number(record.taken),
  valueA: (record) => record.valueA,
  valueB: (record) => record.valueB,
  result: (record) => record.result,
};

const CONDITIONS = new Map(Object.entries(CONDITION_CODES).map(([name, code]) => [Number(code), name as Condition]));

/** The record on a circuit's inputs. Without a `kind` port it is a conditional branch, unless it has `result`. */
export function decodeRecord(inputs: Readonly<Record<string, bigint | undefined>>): TraceRecord {
  const read = (name: string): number | undefined => (name in inputs ? Number(inputs[name]) : undefined);
  const register = (flag: string, name: string): number | undefined =>
    read(flag) === 0 ? undefined : (read(name) ?? (read(flag) && 0));
  const [kind, code] = [read("kind"), read("condition")];
  return completeRecord({
    ...{ pc: read("pc") ?? 0, target: read("target"), taken: read("taken") === 1 },
    kind: kind === undefined ? ("result" in inputs ? "other" : "conditional") : (RECORD_KINDS[kind] ?? "other"),
    condition: code === undefined ? undefined : (CONDITIONS.get(code) ?? CONDITIONS.get(code & 7)),
    ...{ registerA: register("readsA", "registerA"), registerB: register("readsB", "registerB") },
    ...{ constant: read("constant"), valueA: read("valueA"), valueB: read("valueB") },
    ...{ destination: register("writes", "destination"), result: read("result") },
  });
}
