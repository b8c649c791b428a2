import { LatchworkError, type SourceLocation } from "../../netlist/errors.js";
import { bitsToInteger, patternToBits } from "../../netlist/integers.js";
import { textToBits } from "../../netlist/logic.js";
import type { CellParameter } from "../yosys-cells/cell-use.js";
import type { Json } from "./json-cursor.js";

/** One object in a Yosys JSON file, with checked access to its members. */
export class Entry {
  private readonly members: ReadonlyMap<string, Json>;

  constructor(
    value: Json | undefined,
    readonly title: string,
    readonly source: SourceLocation,
  ) {
    if (value !== undefined && !(value instanceof Map)) throw this.error("is not an object");
    this.members = value ?? new Map<string, Json>();
  }

  error(problem: string): LatchworkError {
    return new LatchworkError(`${this.title} ${problem}`, undefined, this.source);
  }

  names(): string[] {
    return [...this.members.keys()];
  }

  child(name: string): Entry {
    return new Entry(this.members.get(name), `"${name}" of ${this.title}`, this.source);
  }

  string(name: string): string {
    const value = this.members.get(name);
    if (typeof value !== "string") throw this.error(`needs text for "${name}"`);
    return value;
  }

  list(name: string): readonly Json[] {
    const value = this.members.get(name);
    if (!Array.isArray(value)) throw this.error(`needs a list for "${name}"`);
    return value;
  }

  /** A parameter or an attribute, which Yosys writes as a number, as bits, or as text. */
  constant(name: string): CellParameter | undefined {
    const value = this.members.get(name);
    if (value === undefined) return undefined;
    if (Number.isSafeInteger(value))
      return patternToBits(BigInt.asUintN(64, BigInt(value as number)), (value as number) < 2 ** 32 ? 32 : 53);
    if (typeof value !== "string") throw this.error(`needs a whole number or text for "${name}"`);
    return /^[01xz]*$/.test(value) ? textToBits(value) : value.replace(/^([01xz]* *) $/, "$1");
  }

  text(name: string): string | undefined {
    const value = this.constant(name);
    return typeof value === "string" ? value : undefined;
  }

  /** A signed 32-bit number. */
  number(name: string): number | undefined {
    const value = this.constant(name);
    return typeof value === "object"
      ? Number(BigInt.asIntN(32, bitsToInteger(value.slice(0, 32).map((bit) => bit & 1))))
      : undefined;
  }

  /** An attribute whose text is itself JSON, if `isValid` accepts it. */
  embedded<T>(name: string, isValid: (value: unknown) => boolean): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    try {
      const value: unknown = JSON.parse(text);
      if (isValid(value)) return value as T;
    } catch {
      // Reported below, like any other value that is not valid.
    }
    throw this.error(`has a damaged "${name}"`);
  }
}
