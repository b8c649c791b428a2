import { Cell, type CellKind } from "../../../netlist/cells.js";

type Table<T> = Readonly<Record<string, T | undefined>>;

export const BITWISE: Table<CellKind> = {
  "&": Cell.and,
  "|": Cell.or,
  "^": Cell.xor,
  "~^": Cell.xnor,
  "^~": Cell.xnor,
};
export const REDUCING: Table<CellKind> = { ...BITWISE, "~&": Cell.nand, "~|": Cell.nor, "!": Cell.nor };
export const SHIFTS: Table<1 | -1> = { "<<": 1, "<<<": 1, ">>": -1, ">>>": -1 };

const MOST_POWER_BITS = 100_000n;

/** Read only between constants. They give nothing where the result is undefined or enormous. */
export const ARITHMETIC: Table<(a: bigint, b: bigint) => bigint | undefined> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0n ? undefined : a / b),
  "%": (a, b) => (b === 0n ? undefined : a % b),
  "**": (a, b) => (b < 0n || b * BigInt(a.toString(2).length) > MOST_POWER_BITS ? undefined : a ** b),
};

export const ORDERINGS: Table<(a: bigint, b: bigint) => boolean> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
