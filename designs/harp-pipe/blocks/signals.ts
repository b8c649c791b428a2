// What the blocks pass to each other. An early signal comes from the storage at the start of a cycle; a late one has
// passed the storage in its middle.
import { type Bit, type Bundle, bundle, concat, constant, type Shape, type UInt, unsigned } from "latchwork";
import { phaseGenerator, stageStorage, type StageStorage } from "latchwork/parts";
import { type Field, FIELDS, SLOT_BITS } from "../isa/encoding.js";
import { type Form, type Operation, OPERATION_NAMES, OPERATIONS } from "../isa/instruction.js";
import type { Machine } from "../isa/pipelines.js";

export const [REGISTER_BITS, BOOLEAN_BITS] = [5, 3];

/** An instruction as it leaves RF, with its two sources. Late. */
export type Issued = Bundle<{ live: Bit; bits: UInt; first: UInt; second: UInt }>;
export const issuedShape = ({ width }: Machine): Shape<Issued> =>
  bundle({ live: 1, bits: SLOT_BITS, first: unsigned(width), second: unsigned(width) });

/** A value on its way to a register or a Boolean. */
export type Write = Bundle<{ enable: Bit; index: UInt; value: UInt }>;
export const registerWrite = ({ width }: Machine): Shape<Write> =>
  bundle({ enable: 1, index: REGISTER_BITS, value: unsigned(width) });
export const booleanWrite: Shape<Write> = bundle({ enable: 1, index: BOOLEAN_BITS, value: 1 });

/** Each block has its own two phases, as it would have its own clock buffers. */
export function stagesOf({ storage, phaseGap }: Machine, reset?: Bit): StageStorage {
  const phases = storage === "twoPhase" ? phaseGenerator("phase", { gap: phaseGap }) : undefined;
  return stageStorage({ storage, phases, reset, initial: 0 });
}

export const anyHigh = (bits: readonly Bit[]): Bit => (bits.length === 0 ? constant(1, 0) : concat(...bits).any());

/** The inputs through which a memory is loaded from outside. */
export type Loading = { load: Bit; loadAddress: UInt; loadValue: UInt };

/** The fields and the operation of one slot's instruction. */
export class Decoder {
  private readonly lines: Map<string, Bit> = new Map();

  constructor(private readonly bits: UInt) {}

  field(name: Field): UInt {
    const [high, low]: readonly number[] = FIELDS[name];
    return this.bits.slice(high, low);
  }

  is(...operations: Operation[]): Bit {
    const variantsOf = (code: number, among: readonly Operation[]): Operation[] =>
      among.filter((name) => OPERATIONS[name].code === code);
    const codes = [...new Set(operations.map((name) => OPERATIONS[name].code))];
    return anyHigh(
      codes.map((code) => {
        const wanted = variantsOf(code, operations);
        if (wanted.length === variantsOf(code, OPERATION_NAMES).length) return this.line("code", code);
        return this.line("code", code).and(
          anyHigh(wanted.map((name) => this.line("variant", OPERATIONS[name].variant!))),
        );
      }),
    );
  }

  hasForm(...forms: readonly Form[]): Bit {
    return this.is(...OPERATION_NAMES.filter((name) => forms.includes(OPERATIONS[name].form)));
  }

  private line(field: Field, value: number): Bit {
    const key = `${field}${value}`;
    if (!this.lines.has(key)) this.lines.set(key, this.field(field).eq(value));
    return this.lines.get(key)!;
  }
}
