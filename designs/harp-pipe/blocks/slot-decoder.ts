import type { Bit, UInt } from "latchwork";
import { anyHigh } from "latchwork/parts";
import { type Field, FIELDS } from "../isa/encoding.js";
import { type Form, type Operation, OPERATION_NAMES, OPERATIONS } from "../isa/instruction.js";

/** The fields and the operation of one slot's instruction. */
export class SlotDecoder {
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
