import { LatchworkError, type Operand } from "latchwork";
import { refusal } from "../../../shared/assemblers/operands.js";
import { REGISTER_NAMES } from "../isa.js";

/** Reads `$t0`, `$8`, `t0` or `r8`. */
export function registerNumber({ name, inner }: Operand): number | undefined {
  if (name === undefined || inner) return undefined;
  const lower = name.toLowerCase();
  const digits = /^(?:\$r?|r)(\d\d?)$/.exec(lower)?.[1];
  const named = `$${lower.replace(/^\$/, "").replace(/^s8$/, "fp")}`;
  const index = digits === undefined ? REGISTER_NAMES.indexOf(named) : Number(digits);
  return index >= 0 && index < 32 ? index : undefined;
}

export function register(operand: Operand): number {
  const index = registerNumber(operand);
  if (index !== undefined) return index;
  throw refusal(operand, "a register", "Registers are $0 to $31, or have names such as $t0 and $sp.");
}

/** Splits `offset(base)`, in which either part may be left out. */
export function addressParts(operand: Operand): { base: number; offset?: Operand } {
  const { inner, value } = operand;
  if (!inner) {
    if (operand.name?.startsWith("$") && registerNumber(operand) !== undefined)
      throw new LatchworkError("a base register needs brackets", `Write 0(${operand.name}).`, operand.at);
    return { base: 0, offset: operand };
  }
  if (inner.length > 1)
    throw new LatchworkError("an address has one base register", "Write it as 4($t0).", inner[1].at);
  return { base: register(inner[0]), offset: value === undefined ? undefined : { ...operand, inner: undefined } };
}
