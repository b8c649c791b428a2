// What each instruction reads, and what it asks the processor to do.
import { Cause, FORMS, type Instruction, type Mnemonic, SP, Special, TOP_OF_C } from "./isa.js";

export type Known = Instruction & { readonly name: Mnemonic };

/** Numbers are taken modulo 2^32. */
export interface Action {
  readonly result?: { readonly index: number; readonly value: number };
  /** A word that goes from the memory to a register, to a special register, or into the memory. */
  readonly access?: {
    readonly address: number;
    readonly to?: number;
    readonly toSpecial?: number;
    readonly stored?: number;
    /** It sets bit 0 of the word that it has read. */
    readonly setsLock?: boolean;
  };
  readonly special?: { readonly index: number; readonly value: number };
  readonly branch?: { readonly taken: boolean; readonly target: number };
  readonly returnsTo?: number;
  readonly trap?: number;
  readonly fault?: number;
}

export function registersRead({ name, ra, rb, c }: Known): number[] {
  if (name === "PUSH") return [SP, ra];
  if (name === "POP" || name === "PUSHSR" || name === "POPSR") return [SP];
  if (name === "LDH" || name === "WR") return [ra];
  const form = FORMS[name];
  if (["STD", "INSB", "INSH", "JMPR"].includes(name) || form.includes("condition")) return [ra, rb];
  return form === "ra,rb,rc" ? [rb, c] : form.includes("rb") ? [rb] : [];
}

export function specialRead({ name, rb, c }: Known): number | undefined {
  if (name === "RD" || name === "PUSHSR" || name === "RTU") return rb;
  if (FORMS[name] === "ra,rb,part") return c >= TOP_OF_C ? undefined : Special.bytePointer;
  if (name === "JMPC") return Special.carry;
  return name === "SHD" ? Special.shiftCount : name === "BRR" ? Special.branch : undefined;
}

function holds(condition: number, a: number, b: number): boolean {
  const [left, right] = condition & 8 ? [a >>> 0, b >>> 0] : [a, b];
  return (condition & (left < right ? 4 : left === right ? 2 : 1)) !== 0;
}

/** `special` is the value of the register that `specialRead` names. */
export function actionOf(instruction: Known, pc: number, registers: Int32Array, special: number): Action {
  const { name, ra, rb, c, short, immediate, long } = instruction;
  const [a, b, sp] = [registers[ra], registers[rb], registers[SP]];
  const form = FORMS[name];
  const operand = form === "ra,rb,rc" ? registers[c] : form.endsWith("unsigned") ? immediate & 0xffff : immediate;

  const gives = (value: number): Action => ({ result: { index: ra, value } });
  const unsigned = (exact: number): Action => ({
    ...gives(exact),
    special: { index: Special.carry, value: Number(exact !== exact >>> 0) },
  });
  const signed = (exact: number): Action => ({
    ...gives(exact),
    fault: exact === (exact | 0) ? undefined : Cause.overflow,
  });
  const accesses = (access: Omit<NonNullable<Action["access"]>, "address">): Action => {
    const exact = (b >>> 0) + operand;
    return {
      access: { ...access, address: exact },
      special: { index: Special.bytePointer, value: exact & 3 },
      fault: form === "ra,rb,signed" && exact >= 2 ** 32 ? Cause.addressCarry : undefined,
    };
  };
  const pushes = (value: number): Action => ({
    result: { index: SP, value: sp - 4 },
    access: { address: sp - 4, stored: value },
  });
  const byte = (c >= TOP_OF_C ? c : special) & 3;
  const [mask, below] = name.endsWith("B") ? [0xff, 24 - 8 * byte] : [0xffff, byte < 2 ? 16 : 0];

  switch (name) {
    case "LD":
    case "LDD":
      return accesses({ to: ra });
    case "STD":
      return accesses({ stored: a });
    case "TS":
      return accesses({ to: ra, setsLock: true });
    case "LDH":
      return gives((operand << 16) | (a & 0xffff));
    case "RD":
      return gives(special + operand);
    case "WR":
      return { special: { index: rb, value: a + operand } };
    case "ADDU":
    case "ADDIU":
      return unsigned((b >>> 0) + (operand >>> 0));
    case "SUBU":
    case "SUBIU":
      return unsigned((b >>> 0) - (operand >>> 0));
    case "ADDS":
    case "ADDIS":
      return signed(b + operand);
    case "SUBS":
    case "SUBIS":
      return signed(b - operand);
    case "AND":
    case "ANDI":
      return gives(b & operand);
    case "OR":
    case "ORI":
      return gives(b | operand);
    case "XOR":
    case "XORI":
      return gives(b ^ operand);
    case "NOT":
      return gives(~b);
    case "SHD":
      return gives(Number(BigInt.asUintN(32, ((BigInt(b) << 32n) | BigInt(operand >>> 0)) >> BigInt(special))));
    case "SRA":
      return gives(b >> (operand & 31));
    case "EXTB":
    case "EXTH":
      return gives((b >>> below) & mask);
    case "INSB":
    case "INSH":
      return gives((a & ~(mask << below)) | ((b & mask) << below));
    case "JMP":
    case "JMPC":
      return { branch: { taken: name === "JMP" || special === 1, target: pc + long } };
    case "JMPR":
      return { branch: { taken: true, target: a + b } };
    case "BR":
    case "BRR":
      return { branch: { taken: holds(c, a, b), target: pc + (name === "BR" ? short : special) } };
    case "TRAP":
      return holds(c, a, b) ? { trap: short & 0x7ff } : {};
    case "PUSH":
      return pushes(a);
    case "PUSHSR":
      return pushes(special);
    case "POP":
      return { result: { index: SP, value: sp + 4 }, access: { address: sp, to: ra } };
    case "POPSR":
      return { result: { index: SP, value: sp + 4 }, access: { address: sp, toSpecial: rb } };
    case "RTU":
      return { returnsTo: special };
  }
}
