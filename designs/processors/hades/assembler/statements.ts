import { type Assembly, type Dialect, LatchworkError, type Operand, type Statement } from "latchwork";
import { alignedCodeAddress } from "../../../shared/assemblers/code-addresses.js";
import { fitsSigned, numberWithin, refusal, signedImmediate, signedWord } from "../../../shared/assemblers/operands.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import {
  BOOLEANS,
  IMMEDIATE_BITS,
  type Instruction,
  LONGEST_REGION,
  namesBoolean,
  OPCODES,
  type Operation,
  REGISTERS,
  unitOf,
  WORD_BYTES,
} from "../isa.js";

/** The operands of all but the instructions that compute. */
const USAGES: Readonly<Record<string, string | undefined>> = {
  ld: "rd, OFFSET(ra)",
  ldb: "bd, OFFSET(ra)",
  st: "OFFSET(ra), rs",
  bt: "b, LABEL, COUNT",
  bf: "b, LABEL, COUNT",
  bsr: "rd, LABEL, COUNT",
  jr: "ra, COUNT",
  trap: "",
  nop: "",
  mov: "rd, x",
  li: "rd, VALUE",
  la: "rd, LABEL",
  jmp: "LABEL, COUNT",
  ".org": "ADDRESS",
};

const LONG_CONSTANT_WORDS = 3;

export function dialect({ dataBits }: MemorySizes): Dialect {
  return {
    mnemonics: Object.keys({ ...OPCODES, ...USAGES }).map((name) => name.toUpperCase()),
    registers: /^[rb]\d+$/i,
    wordBytes: WORD_BYTES,
    dataBytes: 2 ** dataBits,
  };
}

/** Turns statements into instructions. It needs the labels to have places. */
export class Statements {
  constructor(
    private readonly assembly: Assembly,
    private readonly codeBits: number,
  ) {}

  checkOperandCount(statement: Statement): void {
    const name = statement.mnemonic.toLowerCase();
    const usage = USAGES[name] ?? `${namesBoolean(name as Operation) ? "bd" : "rd"}, ra, x`;
    this.assembly.expect(statement, usage === "" ? 0 : usage.split(",").length, `${name} ${usage}`.trimEnd());
  }

  wordsNeeded({ mnemonic, operands }: Statement): number {
    if (mnemonic !== "LI" && mnemonic !== "LA") return mnemonic === ".ORG" ? 0 : 1;
    return fitsSigned(signedWord(this.assembly, operands[1]), IMMEDIATE_BITS) ? 1 : LONG_CONSTANT_WORDS;
  }

  wordAddress(operand: Operand): number {
    return alignedCodeAddress(this.assembly, operand, this.codeBits);
  }

  /** `.org` becomes traps. */
  instructions({ mnemonic, operands }: Statement, address: number, words: number): Instruction[] {
    const name = mnemonic.toLowerCase();
    const [first, second] = operands;
    switch (name) {
      case ".org":
        return Array<Instruction>(words).fill({ operation: "trap" });
      case "nop":
        return [{ operation: "add", d: 0, a: 0, x: 0 }];
      case "mov":
        return [{ operation: "add", d: register(first), a: 0, ...this.source(second) }];
      case "li":
      case "la":
        return constant(register(first), signedWord(this.assembly, second), words);
      case "jmp":
        return [{ operation: "bf", d: 0, ...this.branch(first, second, address) }];
      default:
        return [this.instruction(name as Operation, operands, address)];
    }
  }

  private instruction(operation: Operation, [first, second, third]: readonly Operand[], address: number): Instruction {
    if (operation === "trap") return { operation };
    if (operation === "jr") return { operation, a: register(first), count: this.count(second) };
    if (operation === "st") return { operation, ...this.address(first), d: register(second) };
    const d = register(first, namesBoolean(operation) ? "b" : "r");
    if (unitOf(operation) === "memory") return { operation, d, ...this.address(second) };
    if (unitOf(operation) === "branch") return { operation, d, ...this.branch(second, third, address) };
    return { operation, d, a: register(second), ...this.source(third) };
  }

  private immediate(operand: Operand): number {
    return signedImmediate(this.assembly, operand, IMMEDIATE_BITS, "li puts any constant in a register.");
  }

  private source(operand: Operand): Partial<Instruction> {
    return /^[rb]\d+$/i.test(operand.text) ? { x: register(operand) } : { immediate: this.immediate(operand) };
  }

  private address(operand: Operand): Partial<Instruction> {
    const { inner, value, text, at } = operand;
    if (!inner) return { a: 0, immediate: this.immediate(operand) };
    if (inner.length > 1)
      throw new LatchworkError(`an address has one register, but ${text} has more`, "Write it as OFFSET(ra).", at);
    return { a: register(inner[0]), immediate: this.immediate({ ...operand, value: value ?? 0n, inner: undefined }) };
  }

  private count(operand: Operand): number {
    const cure =
      signedWord(this.assembly, operand) < 1
        ? "Hades fetches nothing on a guess, so give a branch at least a nop."
        : undefined;
    return numberWithin(this.assembly, operand, [1, LONGEST_REGION], "a delay count", cure);
  }

  private branch(target: Operand, count: Operand, address: number): Partial<Instruction> {
    const distance = (this.wordAddress(target) - address) / WORD_BYTES;
    if (fitsSigned(distance, IMMEDIATE_BITS)) return { distance, count: this.count(count) };
    throw new LatchworkError(`a branch cannot go ${Math.abs(distance)} words`, "Use la and jr.", target.at);
  }
}

function register(operand: Operand, letter: "r" | "b" = "r"): number {
  const { text } = operand;
  const [size, what] = letter === "r" ? [REGISTERS, "a register"] : [BOOLEANS, "a Boolean"];
  const number = text[0].toLowerCase() === letter && /^\d+$/.test(text.slice(1)) ? Number(text.slice(1)) : size;
  if (number < size) return number;
  throw refusal(operand, `${what} from ${letter}0 to ${letter}${size - 1}`);
}

function constant(d: number, value: number, words: number): Instruction[] {
  const low = (value << IMMEDIATE_BITS) >> IMMEDIATE_BITS;
  if (words === 1) return [{ operation: "add", d, a: 0, immediate: low }];
  return [
    { operation: "add", d, a: 0, immediate: (value - low) >> IMMEDIATE_BITS },
    { operation: "sll", d, a: d, immediate: IMMEDIATE_BITS },
    { operation: "add", d, a: d, immediate: low },
  ];
}
