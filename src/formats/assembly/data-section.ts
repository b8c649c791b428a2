import { LatchworkError, plural, type SourceLocation } from "../../netlist/errors.js";
import { expressionOf, type Symbols } from "./symbols.js";
import type { Operand, Statement } from "./syntax.js";

/** What a label of data names: everything up to the next label. */
export interface DataItem {
  /** The label. */
  readonly name: string;
  /** Of its first byte. */
  readonly address: number;
  /** The bytes in each of its values. */
  readonly size: number;
  /** How many values it has. */
  readonly count: number;
  /** A value's most significant byte comes first. */
  readonly bigEndian?: boolean;
}

/** How a processor's data is laid out. */
export interface DataLayout {
  /** The bytes in a `.word`. */
  readonly wordBytes: number;
  /** The bytes in the data memory. */
  readonly dataBytes: number;
  /** A value's most significant byte comes first. */
  readonly bigEndian?: boolean;
  /** `.align N` means 2^N bytes, as it does on MIPS. */
  readonly alignsByExponent?: boolean;
}

export const DATA_DIRECTIVES: readonly string[] = [
  ".WORD",
  ".HALF",
  ".BYTE",
  ".ASCII",
  ".ASCIZ",
  ".ASCIIZ",
  ".FILL",
  ".SPACE",
  ".ALIGN",
];

export function expectOperands(
  { mnemonic, operands, at }: Statement,
  least: number,
  most: number,
  usage: string,
): void {
  if (operands.length >= least && operands.length <= most) return;
  const wanted =
    least === most ? plural(most, "operand") : `${operands.length < least ? `at least ${least}` : `at most ${most}`}`;
  throw new LatchworkError(
    `${mnemonic.startsWith(".") ? mnemonic.toLowerCase() : mnemonic} has ${plural(operands.length, "operand")}, but takes ${wanted}`,
    `Write it as ${usage}.`,
    operands[most]?.at ?? at,
  );
}

/** A number that fits `bits` bits, whether it is read as signed or not. */
export function fitting(value: bigint, bits: number, at: SourceLocation): bigint {
  const limit = 1n << BigInt(bits);
  if (value >= -limit / 2n && value < limit) return value;
  throw new LatchworkError(
    `${value} does not fit in ${bits} bits`,
    `The range is ${-limit / 2n} to ${limit - 1n}.`,
    at,
  );
}

/** Values in a row. They are worked out last, since they may be labels of code. */
export interface Run {
  readonly address: number;
  readonly size: number;
  readonly count: number;
  readonly value: Operand | bigint;
}

/** Lays data out from address 0. */
export class DataSection {
  readonly runs: Run[] = [];
  private readonly starts: Map<string, { firstRun: number; address: number }> = new Map();
  private waiting: string[] = [];
  private end: number = 0;

  constructor(
    private readonly layout: DataLayout,
    private readonly symbols: Symbols,
  ) {}

  /** A label waits for the next value, so that it comes after any padding. */
  label(name: string): void {
    this.waiting.push(name);
  }

  add(statement: Statement): void {
    const { mnemonic, operands, at } = statement;
    if (mnemonic === ".ALIGN") {
      const { alignsByExponent, dataBytes } = this.layout;
      expectOperands(statement, 1, 1, alignsByExponent ? ".align EXPONENT" : ".align BYTES");
      return this.align(alignsByExponent ? 2 ** this.exponent(operands[0]) : this.powerOfTwo(operands[0], dataBytes));
    }
    if (mnemonic === ".SPACE" || mnemonic === ".FILL") {
      const isFill = mnemonic === ".FILL";
      expectOperands(statement, 1, isFill ? 3 : 1, isFill ? ".fill COUNT, BYTES, VALUE" : ".space BYTES");
      const size = operands[1] ? this.powerOfTwo(operands[1], 8) : 1;
      return this.append(size, this.count(operands[0]), operands[2] ?? 0n, at);
    }
    const isText = mnemonic.startsWith(".ASCI");
    expectOperands(statement, 1, Infinity, `${mnemonic.toLowerCase()} ${isText ? '"text"' : "1, 2, 3"}`);
    const size = { ".WORD": this.layout.wordBytes, ".HALF": 2 }[mnemonic] ?? 1;
    for (const operand of operands) {
      if (isText) this.addText(operand, mnemonic.endsWith("Z") ? "\0" : "");
      else this.append(size, 1, operand, operand.at);
    }
  }

  /** Gives the waiting labels the next address. */
  placeLabels(): void {
    for (const name of this.waiting) {
      this.symbols.place(name, this.end);
      this.starts.set(name, { firstRun: this.runs.length, address: this.end });
    }
    this.waiting = [];
  }

  has(label: string | undefined): boolean {
    return this.starts.has(label!);
  }

  items(): DataItem[] {
    const firstRuns = [...new Set([...this.starts.values()].map(({ firstRun }) => firstRun))];
    const ends = new Map(firstRuns.map((firstRun, index) => [firstRun, firstRuns[index + 1]]));
    return [...this.starts].flatMap(([name, { firstRun, address }]) => {
      const runs = this.runs.slice(firstRun, ends.get(firstRun));
      const last = runs.at(-1);
      if (!last) return [];
      const size = runs.every((run) => run.size === last.size) ? last.size : 1;
      const count = (last.address + last.size * last.count - address) / size;
      return { name, address, size, count, ...(this.layout.bigEndian && { bigEndian: true }) };
    });
  }

  image(): Uint8Array {
    return new Uint8Array(this.end);
  }

  store({ address, size, count, value }: Run, image: Uint8Array): void {
    const number =
      typeof value === "bigint" ? value : fitting(this.symbols.evaluate(expressionOf(value)), 8 * size, value.at);
    const weightOf = (byte: number): number => (this.layout.bigEndian ? size - 1 - byte : byte);
    for (let byte = 0; byte < size * count; byte++)
      image[address + byte] = Number(BigInt.asUintN(8, number >> BigInt(8 * weightOf(byte % size))));
  }

  private addText({ string, text, at }: Operand, ending: string): void {
    if (string === undefined)
      throw new LatchworkError(`text in double quotes is needed here, not ${text}`, undefined, at);
    for (const byte of Buffer.from(string + ending)) this.append(1, 1, BigInt(byte), at);
  }

  private append(size: number, count: number, value: Run["value"], at: SourceLocation): void {
    this.align(size);
    this.placeLabels();
    const { dataBytes } = this.layout;
    if (this.end + size * count > dataBytes)
      throw new LatchworkError(
        `the data does not fit in the memory's ${plural(dataBytes, "byte")}`,
        "Use less, or a larger memory.",
        at,
      );
    this.runs.push({ address: this.end, size, count, value });
    this.end += size * count;
  }

  private align(bytes: number): void {
    this.end = Math.ceil(this.end / bytes) * bytes;
  }

  private count(operand: Operand): number {
    const value = this.symbols.evaluate(expressionOf(operand));
    if (value >= 0n) return Number(value);
    throw new LatchworkError(`a size cannot be ${value}`, undefined, operand.at);
  }

  private exponent(operand: Operand): number {
    const [value, most] = [this.count(operand), Math.floor(Math.log2(this.layout.dataBytes))];
    if (value <= most) return value;
    throw new LatchworkError(`this must be from 0 to ${most}, not ${value}`, ".align N means 2^N bytes.", operand.at);
  }

  private powerOfTwo(operand: Operand, most: number): number {
    const value = this.count(operand);
    if (value <= most && Number.isInteger(Math.log2(value))) return value;
    throw new LatchworkError(`this must be a power of two from 1 to ${most}, not ${value}`, undefined, operand.at);
  }
}
