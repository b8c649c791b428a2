import { type Assembly, LatchworkError, type Operand, type Statement } from "latchwork";
import { bareName, refusal } from "../../shared/assemblers/operands.js";
import { ALWAYS, BOOLEANS, type BooleanTest, REGISTERS, SPECIALS } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import type { SourceInstruction } from "./source-instruction.js";

const OTHER_NAMES: Readonly<Record<string, number | undefined>> = { GP: 29, SP: 30, RA: 31 };

export const REGISTER_NAME = new RegExp(`^([RB]\\d+|${[...Object.keys(OTHER_NAMES), ...SPECIALS].join("|")})$`, "i");
export const GUARD = /^[TF]\s*B\d+\b/i;

type Fields = Partial<SourceInstruction>;

export const isBoolean = (operand: Operand | undefined): boolean =>
  operand !== undefined && /^B\d+$/.test(bareName(operand));
export const specialOf = (operand: Operand): number => (SPECIALS as readonly string[]).indexOf(bareName(operand));

function numbered(name: string, count: number, at: Operand["at"]): number {
  const number = Number(name.slice(1));
  if (number < count) return number;
  throw new LatchworkError(`there is no ${name}`, `They run from ${name[0]}0 to ${name[0]}${count - 1}.`, at);
}

export function register(operand: Operand, cure?: string): number {
  const name = bareName(operand);
  if (/^R\d+$/.test(name)) return numbered(name, REGISTERS, operand.at);
  if (Object.hasOwn(OTHER_NAMES, name)) return OTHER_NAMES[name]!;
  throw refusal(operand, "a register", cure);
}

export function boolean(operand: Operand, cure?: string): number {
  if (!isBoolean(operand)) throw refusal(operand, "a Boolean register", cure);
  return numbered(bareName(operand), BOOLEANS, operand.at);
}

export function guardOf({ prefix }: Statement): BooleanTest {
  if (!prefix) return ALWAYS;
  const text = prefix.text.toUpperCase();
  return { boolean: numbered(text.slice(1).trim(), BOOLEANS, prefix.at), sense: text[0] === "T" };
}

/** Reads the operands that may hold numbers. */
export class OperandReader {
  /** The labels of code whose addresses have been asked for as values. */
  readonly labelsUsed: Set<string> = new Set();

  constructor(
    private readonly assembly: Assembly,
    private readonly machine: HarpMachine,
  ) {}

  /** A literal as the signed number that has its bits. A 64-bit machine extends the sign of 32. */
  literal(operand: Operand, unplaced?: (label: string) => bigint): number {
    const { width } = this.machine;
    const value = BigInt.asIntN(width, this.assembly.value(operand, width, unplaced));
    if (BigInt.asIntN(32, value) === value) return Number(value);
    throw new LatchworkError(
      `${value} does not fit in a literal's 32 signed bits`,
      "Load it from a .word.",
      operand.at,
    );
  }

  /** A number that is written with `#`, and known at once. */
  constant(operand: Operand, least: number, most: number, noun: string): number {
    if (!operand.isImmediate) throw refusal(operand, `${noun} with a # before it`);
    const value = this.assembly.value({ ...operand, keyword: undefined }, 64);
    if (value >= least && value <= most) return Number(value);
    throw new LatchworkError(`${noun} must be from ${least} to ${most}, not ${value}`, undefined, operand.at);
  }

  shift(direction: string | undefined, places: Operand): number {
    if (direction !== "ASL" && direction !== "ASR")
      throw refusal(places, "a shift", "Write it as in R7(ASL #2) or R7(ASR #1).");
    const count = this.constant(places, 0, 63, "a shift");
    return direction === "ASL" ? count : 0 - count;
  }

  first(operand: Operand): Fields {
    const { inner } = operand;
    const first = register({ ...operand, inner: undefined }, "Only the last operand can be a literal.");
    if (inner && inner.length > 1) throw refusal(operand, "a register with at most one shift");
    return { first, shift: inner ? this.shift(inner[0].keyword, inner[0]) : 0 };
  }

  second(operand: Operand): Fields {
    if (operand.isImmediate) return this.literalFields(operand);
    const cure = operand.inner ? "Only the first source can be shifted." : `For a literal, write #${operand.text}.`;
    return { second: register(operand, REGISTER_NAME.test(operand.text) ? undefined : cure) };
  }

  address(operand: Operand): Fields {
    if (operand.isImmediate && !operand.inner)
      throw refusal(operand, "an address", "Leave out the #. For the address itself as a value, use MOV.");
    const fields = this.addressFields(operand);
    if (!fields.late) return fields;
    throw refusal(operand, "an address of data", "That is a label of code. Data goes after .data.");
  }

  private addressFields(operand: Operand): Fields {
    const { value, inner } = operand;
    const cure = "Write it as offset(Ri), (Ri,Rj), (Ri) or offset.";
    const hasBase = inner?.some((part) => REGISTER_NAME.test(bareName(part)));
    if (REGISTER_NAME.test(operand.name ?? "") || (inner?.length ?? 0) > (value === undefined ? 2 : 1))
      throw refusal(operand, "an address", cure);
    if (!inner || (value === undefined && inner.length === 1 && !hasBase)) return this.literalFields(operand);
    const base = { first: register(inner[0], cure), isAligned: ["SP", "GP"].includes(bareName(inner[0])) };
    if (value !== undefined) return { ...base, ...this.literalFields({ ...operand, inner: undefined }) };
    return { ...base, ...(inner[1] ? this.second(inner[1]) : { literal: 0 }) };
  }

  target(operand: Operand): Fields {
    if (REGISTER_NAME.test(bareName(operand)))
      throw refusal(operand, "a label", "To jump through a register, write MOV PC,Rn.");
    if (this.assembly.isData(operand.name))
      throw new LatchworkError(
        `"${operand.name}" is a label of data, so a branch cannot go there`,
        undefined,
        operand.at,
      );
    const found: string[] = [];
    this.assembly.value(operand, 64, (label) => BigInt(found.push(label)));
    if (found[0] !== undefined && found[0] === operand.name) return { late: operand, label: found[0], literal: 0 };
    for (const label of found) this.labelsUsed.add(label);
    return { late: operand, literal: 0 };
  }

  private literalFields(operand: Operand): Fields {
    let late: Operand | undefined;
    // The last address is the one most likely to need a long literal.
    const literal = this.literal(operand, (label) => {
      this.labelsUsed.add(label);
      late = operand;
      return 2n ** BigInt(this.machine.codeBits) - 1n;
    });
    return { literal, late };
  }
}
