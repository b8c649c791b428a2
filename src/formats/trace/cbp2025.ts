import { BinaryDecoder, NOT_WHOLE } from "./binary-decoder.js";
import { FORMAT_FIELDS } from "./format-fields.js";
import type { RecordKind, TraceField } from "./records.js";

const [LOAD, STORE, CONDITIONAL, LAST_CLASS] = [1, 2, 3, 11];
const BRANCH_CLASSES: Readonly<Record<number, RecordKind | undefined>> = {
  [CONDITIONAL]: "conditional",
  ...{ 4: "jump", 5: "jump", 9: "call", 10: "call", 11: "return" },
};
const IS_BRANCH = Array.from({ length: LAST_CLASS + 1 }, (_, kind) => kind in BRANCH_CLASSES);
const [PC_BYTES, LOAD_BYTES, STORE_BYTES, TARGET_BYTES] = [8, 10, 11, 8];
/** Registers 32 to 63 are vectors, whose values take 16 bytes. The flags and the zero register follow them. */
const [FIRST_VECTOR, LAST_VECTOR, LAST_REGISTER] = [32, 63, 65];
const ZERO_REGISTER = LAST_REGISTER;

const valueBytes = (register: number): number => (register >= FIRST_VECTOR && register <= LAST_VECTOR ? 16 : 8);

/** The 2025 championship's format: every instruction, with its registers and the values that it writes. */
export class Cbp2025Decoder extends BinaryDecoder {
  readonly format: string = "CBP 2025";
  readonly fields: readonly TraceField[] = FORMAT_FIELDS["CBP 2025"];

  override finish(rest: Uint8Array): void {
    super.finish(rest);
    this.instructions = this.records;
  }

  protected record(view: DataView, start: number): number {
    const size = view.byteLength;
    let at = start + PC_BYTES;
    if (at + 2 > size) return NOT_WHOLE;
    const kind = view.getUint8(at++);
    if (kind > LAST_CLASS) throw this.damage(`there is no class of instruction ${kind}`);
    const taken = IS_BRANCH[kind] ? view.getUint8(at++) : 0;
    if (taken > 1) throw this.damage(`a branch's outcome is ${taken}`);
    at += kind === LOAD ? LOAD_BYTES : kind === STORE ? STORE_BYTES : taken * TARGET_BYTES;
    const outputs = this.afterRegisters(view, at);
    const values = this.afterRegisters(view, outputs);
    if (values > size) return NOT_WHOLE;
    let end = values;
    for (at = outputs + 1; at < values; at++) end += valueBytes(view.getUint8(at));
    if (end > size) return NOT_WHOLE;
    if (kind === CONDITIONAL) this.add(view.getUint32(start + 4, true), view.getUint32(start, true), taken);
    if (this.kept) this.keepInstruction(view, start, outputs, values);
    return end;
  }

  /** A record for each register that it writes, or one if it writes none. */
  private keepInstruction(view: DataView, start: number, outputs: number, values: number): void {
    const word = (at: number): number => view.getUint32(at, true);
    const [pc, high, kind] = [word(start), word(start + 4), BRANCH_CLASSES[view.getUint8(start + PC_BYTES)] ?? "other"];
    const taken = kind !== "other" && view.getUint8(start + PC_BYTES + 1) === 1;
    const [target, targetHigh] = taken ? [word(start + PC_BYTES + 2), word(start + PC_BYTES + 6)] : [0, 0];
    const writes: { destination: number; result: number }[] = [];
    for (let at = outputs + 1, value = values; at < values; value += valueBytes(view.getUint8(at++)))
      if (view.getUint8(at) !== ZERO_REGISTER) writes.push({ destination: view.getUint8(at), result: word(value) });
    const first = writes.shift();
    this.keep({ pc, kind, taken, target, destination: first?.destination, result: first?.result }, high, targetHigh);
    for (const { destination, result } of writes) this.keep({ pc, instructions: 0, destination, result }, high);
  }

  /** The end of a count and that many register numbers. */
  private afterRegisters(view: DataView, start: number): number {
    if (start >= view.byteLength) return NOT_WHOLE;
    const end = start + 1 + view.getUint8(start);
    for (let at = start + 1; at < Math.min(end, view.byteLength); at++)
      if (view.getUint8(at) > LAST_REGISTER) throw this.damage(`there is no register ${view.getUint8(at)}`);
    return end;
  }
}
