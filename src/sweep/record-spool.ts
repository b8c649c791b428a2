import { createHash, type Hash } from "node:crypto";
import {
  completeRecord,
  type Condition,
  CONDITION_CODES,
  RECORD_KINDS,
  type TraceField,
  type TraceRecord,
} from "../formats/trace/records.js";
import type { SpooledRecords } from "./findings.js";
import { DIGEST_DIGITS } from "./plan.js";
import { addToSpool, readFromSpool } from "./spool-file.js";

const BLOCK_RECORDS = 1 << 12;
const CONDITIONS = [undefined, ...(Object.keys(CONDITION_CODES) as Condition[])];

type WordName = "target" | "instructions" | "result" | "valueA" | "valueB";
const WORDS: Readonly<Partial<Record<TraceField, readonly WordName[]>>> = {
  targets: ["target"],
  counts: ["instructions"],
  writes: ["result"],
  operands: ["valueA", "valueB"],
};

/** A record is its address, a word of small fields, and those of these that the trace has. */
const wordsFor = (fields: readonly TraceField[]): WordName[] => fields.flatMap((field) => WORDS[field] ?? []);

const packRegister = (register: number | undefined): number => (register ?? -1) + 1;
const unpackRegister = (packed: number): number | undefined => ((packed & 255) === 0 ? undefined : (packed & 255) - 1);

const packSmallFields = ({ kind, taken, condition, registerA, registerB, destination }: TraceRecord): number =>
  RECORD_KINDS.indexOf(kind) |
  (Number(taken) << 3) |
  (CONDITIONS.indexOf(condition) << 4) |
  (packRegister(registerA) << 8) |
  (packRegister(registerB) << 16) |
  (packRegister(destination) << 24);

/** Writes a trace's records to a spool, as far as its `most`th conditional branch. */
export class RecordSpooler {
  private readonly hash: Hash = createHash("sha256");
  private count: number = 0;
  private branches: number = 0;
  private fields: readonly TraceField[] = [];

  constructor(
    private readonly spool: number,
    private readonly most: number,
  ) {}

  add(records: readonly TraceRecord[], fields: readonly TraceField[]): void {
    const names = wordsFor((this.fields = fields));
    const words = new Uint32Array(records.length * (2 + names.length));
    let at = 0;
    for (const record of records) {
      if (this.branches === this.most) break;
      this.branches += Number(record.kind === "conditional");
      this.count++;
      words[at++] = record.pc;
      words[at++] = packSmallFields(record);
      for (const name of names) words[at++] = record[name];
    }
    const bytes = new Uint8Array(words.buffer, 0, 4 * at);
    this.hash.update(bytes);
    addToSpool(this.spool, bytes);
  }

  finish(): SpooledRecords {
    const { count, fields } = this;
    return { count, fields, digest: this.hash.update(fields.join()).digest("hex").slice(0, DIGEST_DIGITS) };
  }
}

export function* readRecordSpool(spool: number, { count, fields }: SpooledRecords): Generator<TraceRecord[]> {
  const names = wordsFor(fields);
  const stride = 2 + names.length;
  const words = new Uint32Array(BLOCK_RECORDS * stride);
  const [target, instructions, result, valueA, valueB] = Object.values(WORDS)
    .flat()
    .map((name) => names.indexOf(name));
  const word = (at: number, place: number): number | undefined => (place < 0 ? undefined : words[at + 2 + place]);
  for (let first = 0; first < count; first += BLOCK_RECORDS) {
    const length = Math.min(BLOCK_RECORDS, count - first) * stride;
    readFromSpool(spool, new Uint8Array(words.buffer, 0, 4 * length), 4 * first * stride);
    const records: TraceRecord[] = [];
    for (let at = 0; at < length; at += stride) {
      const small = words[at + 1];
      records.push(
        completeRecord({
          pc: words[at],
          kind: RECORD_KINDS[small & 7],
          taken: (small & 8) !== 0,
          condition: CONDITIONS[(small >> 4) & 15],
          registerA: unpackRegister(small >> 8),
          registerB: unpackRegister(small >> 16),
          destination: unpackRegister(small >> 24),
          target: word(at, target),
          instructions: word(at, instructions),
          result: word(at, result),
          valueA: word(at, valueA),
          valueB: word(at, valueB),
        }),
      );
    }
    yield records;
  }
}
