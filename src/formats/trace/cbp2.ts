import { BinaryDecoder, NOT_WHOLE } from "./binary-decoder.js";
import { FORMAT_FIELDS } from "./format-fields.js";
import type { RecordKind, TraceField } from "./records.js";

const [SETS, WAYS, STACK_DEPTH, LITERAL_BYTES] = [1 << 16, 8, 100, 9];
const [TAKEN, NOT_TAKEN, CALL, INDIRECT_CALL, RETURN] = [1, 2, 5, 6, 7];
const KINDS: readonly RecordKind[] = [
  "conditional",
  "conditional",
  "conditional",
  "jump",
  "jump",
  "call",
  "call",
  "return",
];
const RETURN_CODE = RETURN << 4;
const [PLUS_TWO, MINUS_THREE] = [0x82, 0x83];
/** The fields of a remembered record. */
const [CODE, PC, TARGET, STAMP, FIELDS] = [0, 1, 2, 3, 4];

/**
 * The 2006 championship's format. Most records are one byte, which names an earlier record that followed the same target, so
 * the reader keeps the same table and return stack as the writer did.
 */
export class Cbp2Decoder extends BinaryDecoder {
  readonly format: string = "CBP-2";
  readonly fields: readonly TraceField[] = FORMAT_FIELDS["CBP-2"];
  /** The file does not say, but every trace of the championship is this long. */
  override instructions: number = 100_000_000;
  private readonly remembered: Uint32Array = new Uint32Array(SETS * WAYS * FIELDS);
  private readonly stack: number[] = [];
  private lastTarget: number = 0;

  protected record(view: DataView, at: number): number {
    let [code, correction] = [view.getUint8(at++), 0];
    if (code === PLUS_TWO || code === MINUS_THREE) {
      if (at === view.byteLength) return NOT_WHOLE;
      correction = code === PLUS_TWO ? 2 : -3;
      code = view.getUint8(at++);
    }
    const set = (this.lastTarget & (SETS - 1)) * WAYS * FIELDS;
    if (code < 2 * WAYS) {
      this.repeat(set + (code % WAYS) * FIELDS, code >= WAYS, correction);
      return at;
    }
    if (code >> 4 > RETURN) throw this.damage(`no record starts with 0x${code.toString(16)}`);
    const end = at - 1 + LITERAL_BYTES;
    if (end > view.byteLength) return NOT_WHOLE;
    this.literal(set, code, view.getUint32(at, true), view.getUint32(at + 4, true));
    return end;
  }

  private repeat(entry: number, stackWasRight: boolean, correction: number): void {
    const { remembered } = this;
    if (remembered[entry + CODE] === 0) throw this.damage("it repeats a record that has not been seen");
    let target = remembered[entry + TARGET];
    if (remembered[entry + CODE] === RETURN_CODE) {
      if (stackWasRight) target = (this.stack.pop() ?? 0) + correction;
      else this.stack.length = 0;
    }
    this.follow(entry, target);
  }

  private literal(set: number, code: number, pc: number, target: number): void {
    const { remembered } = this;
    if (code === RETURN_CODE && ![0, 2, -3].includes((target - (this.stack.pop() ?? 0)) | 0)) this.stack.length = 0;
    let oldest = set;
    for (let entry = set; entry < set + WAYS * FIELDS; entry += FIELDS)
      if (remembered[entry + STAMP] < remembered[oldest + STAMP]) oldest = entry;
    remembered.set([code, pc, target], oldest);
    this.follow(oldest, target);
  }

  private follow(entry: number, target: number): void {
    const { remembered, stack } = this;
    const [kind, pc] = [remembered[entry + CODE] >> 4, remembered[entry + PC]];
    remembered[entry + STAMP] = this.records;
    this.lastTarget = target & (SETS - 1);
    // An untaken branch holds the next address in place of its target.
    if (this.kept) this.keep({ pc, kind: KINDS[kind], taken: kind === TAKEN, target: kind === NOT_TAKEN ? 0 : target });
    if (kind <= NOT_TAKEN) this.add(0, pc, Number(kind === TAKEN));
    else if ((kind === CALL || kind === INDIRECT_CALL) && stack.length < STACK_DEPTH)
      stack.push(pc + (kind === CALL ? 5 : 2));
  }
}
