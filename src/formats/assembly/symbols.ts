import { LatchworkError, type SourceLocation } from "../../netlist/errors.js";
import { closestName } from "../../netlist/spelling.js";
import type { Expression, Name, Operand } from "./syntax.js";

const [WIDEST_VALUE, MOST_DEFINITIONS_DEEP] = [256n, 20];

const OPERATORS: Readonly<Record<string, (left: bigint, right: bigint) => bigint>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  "<<": (left, right) => left << right,
  ">>": (left, right) => left >> right,
  "&": (left, right) => left & right,
  "^": (left, right) => left ^ right,
  "|": (left, right) => left | right,
};

function apply(operator: string, left: bigint, right: bigint, at: SourceLocation): bigint {
  if (right === 0n && "/%".includes(operator)) throw new LatchworkError("this divides by zero", undefined, at);
  if (operator.length === 2 && (right < 0n || right > WIDEST_VALUE))
    throw new LatchworkError(`cannot shift by ${right}`, `Shift by 0 to ${WIDEST_VALUE} places.`, at);
  const value = OPERATORS[operator](left, right);
  if (BigInt.asIntN(Number(WIDEST_VALUE), value) === value) return value;
  throw new LatchworkError(`this number has more than ${WIDEST_VALUE} bits`, undefined, at);
}

/** An operand as one expression. Brackets round it look like those of an address until it is known to be a number. */
export function expressionOf(operand: Operand): Expression {
  const { value, inner, keyword } = operand;
  if (value !== undefined && !inner && !keyword) return value;
  if (value === undefined && inner?.length === 1) return expressionOf(inner[0]);
  throw new LatchworkError(`a number is needed here, not ${operand.text}`, undefined, operand.at);
}

/** Labels and constants. A label is declared when it is read, and gets its value when its place is known. */
export class Symbols {
  private readonly entries: Map<string, { at: SourceLocation; value?: Expression }> = new Map();

  constructor(private readonly reserved: RegExp) {}

  declare({ name, at }: Name, value?: Expression): void {
    if (this.reserved.test(name))
      throw new LatchworkError(`"${name}" is the name of a register`, "Choose another name.", at);
    const earlier = this.entries.get(name);
    if (earlier) throw new LatchworkError(`"${name}" is already defined, on line ${earlier.at.line}`, undefined, at);
    this.entries.set(name, { at, value });
  }

  place(name: string, address: number): void {
    this.entries.get(name)!.value = BigInt(address);
  }

  /** `unplaced` gives the value to assume for a label that has no place yet. */
  evaluate(expression: Expression, unplaced?: (label: string) => bigint): bigint {
    const known = new Map<string, bigint>();
    const valueOf = (part: Expression, defining: readonly string[]): bigint => {
      if (typeof part === "bigint") return part;
      if ("operator" in part)
        return apply(part.operator, valueOf(part.left, defining), valueOf(part.right, defining), part.at);
      const { name, at } = part;
      if (defining.includes(name)) throw new LatchworkError(`"${name}" is defined in terms of itself`, undefined, at);
      if (defining.length > MOST_DEFINITIONS_DEEP)
        throw new LatchworkError(
          `"${name}" ends a chain of more than ${MOST_DEFINITIONS_DEEP} definitions`,
          undefined,
          at,
        );
      const value = this.find(part) ?? unplaced?.(name);
      if (value === undefined)
        throw new LatchworkError(
          `the address of "${name}" is not known yet`,
          "Use a constant, or an earlier label of data.",
          at,
        );
      if (!known.has(name)) known.set(name, valueOf(value, [...defining, name]));
      return known.get(name)!;
    };
    return valueOf(expression, []);
  }

  private find({ name, at }: Name): Expression | undefined {
    const entry = this.entries.get(name);
    if (entry) return entry.value;
    if (this.reserved.test(name))
      throw new LatchworkError(`a number is needed here, not the register ${name}`, undefined, at);
    const closest = closestName(name, [...this.entries.keys()]);
    throw new LatchworkError(
      `"${name}" is not defined`,
      closest === undefined ? `Add a label "${name}:", or .equ ${name}, VALUE.` : `Did you mean "${closest}"?`,
      at,
    );
  }
}
