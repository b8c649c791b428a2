import type { Random } from "latchwork";
import { randomValue } from "../../../shared/stimulus/random-words.js";
import { BOOLEANS, IMMEDIATE_BITS, REGISTERS } from "../isa.js";

export const ARITHMETIC = ["add", "add", "sub", "sub", "and", "or", "xor", "xor"];
export const RELATIONS = ["eq", "ne", "lt", "le"];
const SHIFTS = ["sll", "srl", "sra"];
const RECENT = 4;

/** Instructions of one word that do not branch. They tend to use, and to overwrite, what the last few wrote. */
export class RandomInstructions {
  private readonly written: string[] = [];
  private readonly booleans: string[] = [];
  private readonly storedAt: string[] = [];

  constructor(
    private readonly random: Random,
    private readonly freeRegisters: readonly string[],
  ) {}

  any(): string {
    const { random } = this;
    const kind = random.below(20);
    if (kind < 7) return this.compute(random.pick(ARITHMETIC));
    if (kind < 10) return this.compute(random.pick(SHIFTS));
    if (kind < 12) return this.compute("mul");
    if (kind < 14) return this.compute(random.pick(RELATIONS));
    return this.access(kind < 17 ? "st" : kind < 19 ? "ld" : "ldb");
  }

  /** The next link of a chain: an instruction that uses the last result. */
  link(operations: readonly string[] = [...ARITHMETIC, ...SHIFTS, "mul"]): string {
    const [last, other] = [this.written.at(-1) ?? "r0", this.source()];
    const [a, x] = this.random.pick([
      [last, this.secondSource()],
      [other, last],
      [last, last],
    ]);
    return this.compute(this.random.pick(operations), a, x);
  }

  compute(operation: string, a: string = this.source(), x: string = this.secondSource()): string {
    return `${operation} ${RELATIONS.includes(operation) ? this.booleanDestination() : this.destination()}, ${a}, ${x}`;
  }

  /** Never r0. */
  freshRegister(): string {
    return this.noteWrite(this.random.pick(this.freeRegisters));
  }

  noteWrite(register: string): string {
    this.written.push(register);
    return register;
  }

  source(): string {
    const { random, written } = this;
    if (written.length === 0 || random.chance(0.12)) return `r${random.below(REGISTERS)}`;
    return random.pick(random.chance(0.6) ? written.slice(-RECENT) : written);
  }

  condition(): string {
    const { random, booleans } = this;
    return booleans.length > 0 && random.chance(0.8) ? random.pick(booleans.slice(-2)) : `b${random.below(BOOLEANS)}`;
  }

  private secondSource(): string {
    return this.random.chance(0.6) ? this.source() : String(randomValue(this.random, IMMEDIATE_BITS));
  }

  private destination(): string {
    const { random } = this;
    const recent = this.written.slice(-RECENT).filter((each) => this.freeRegisters.includes(each));
    if (random.chance(0.03)) return "r0";
    return recent.length > 0 && random.chance(0.25) ? this.noteWrite(random.pick(recent)) : this.freshRegister();
  }

  private booleanDestination(): string {
    this.booleans.push(this.random.chance(0.25) ? this.condition() : `b${this.random.below(BOOLEANS)}`);
    return this.booleans.at(-1)!;
  }

  /** A load mostly looks where a store has been. */
  private access(operation: string): string {
    const { random, storedAt } = this;
    const isOld = storedAt.length > 0 && random.chance(operation === "st" ? 0.2 : 0.8);
    const base = random.chance(0.3) ? "r0" : this.source();
    const address = isOld ? random.pick(storedAt.slice(-RECENT)) : `${randomValue(random, IMMEDIATE_BITS)}(${base})`;
    if (operation !== "st")
      return `${operation} ${operation === "ld" ? this.destination() : this.booleanDestination()}, ${address}`;
    storedAt.push(address);
    return `st ${address}, ${this.source()}`;
  }
}
