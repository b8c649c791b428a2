import type { Operation } from "../isa/instruction.js";

/** What the ALU makes. Words are unsigned throughout. */
export interface AluResult {
  readonly value: bigint;
  /** The new carry or borrow, from the operations that set it. */
  readonly carry?: boolean;
  /** Only from the operations that trap on it. */
  readonly overflows?: boolean;
}

export function shifted(value: bigint, places: number, width: number): bigint {
  // A bigint shifted left by a negative number goes right, and keeps its sign.
  return places === 0 ? value : BigInt.asUintN(width, BigInt.asIntN(width, value) << BigInt(places));
}

export function aluResult(operation: Operation, a: bigint, b: bigint, carry: boolean, width: number): AluResult {
  switch (operation) {
    case "AND":
      return { value: a & b };
    case "OR":
      return { value: a | b };
    case "EOR":
      return { value: a ^ b };
    case "BIC":
      return { value: a & ~b };
    case "ADD":
      return { value: BigInt.asUintN(width, a + b) };
    case "SUB":
      return { value: BigInt.asUintN(width, a - b) };
    case "ADDV":
    case "SUBV": {
      const [x, y] = [BigInt.asIntN(width, a), BigInt.asIntN(width, b)];
      const exact = operation === "ADDV" ? x + y : x - y;
      return { value: BigInt.asUintN(width, exact), overflows: exact !== BigInt.asIntN(width, exact) };
    }
    case "ADDC":
    case "SUBC": {
      const exact = operation === "ADDC" ? a + b + BigInt(carry) : a - b - BigInt(carry);
      const value = BigInt.asUintN(width, exact);
      return { value, carry: value !== exact };
    }
    default:
      throw new TypeError(`${operation} is not an operation of the ALU`);
  }
}

type Relation = (a: bigint, b: bigint) => boolean;

const above: Relation = (a, b) => a > b;
const atLeast: Relation = (a, b) => a >= b;
const below: Relation = (a, b) => a < b;
const atMost: Relation = (a, b) => a <= b;
const equal: Relation = (a, b) => a === b;
const unequal: Relation = (a, b) => a !== b;

const SIGNED: Partial<Record<Operation, Relation>> = { GTS: above, GES: atLeast, LTS: below, LES: atMost };

const UNSIGNED: Partial<Record<Operation, Relation>> = {
  ...{ GTU: above, GEU: atLeast, LTU: below, LEU: atMost, EQ: equal, NE: unequal },
  ...{ BGT: above, BGE: atLeast, BLT: below, BLE: atMost, BEQ: equal, BNE: unequal },
  BAND: (a, b) => (a & b) === 1n,
  BOR: (a, b) => (a | b) === 1n,
};

/** A comparison of two words, or an operation on two Booleans given as 0 or 1. */
export function relate(operation: Operation, a: bigint, b: bigint, width: number): boolean {
  const signed = SIGNED[operation];
  return signed ? signed(BigInt.asIntN(width, a), BigInt.asIntN(width, b)) : UNSIGNED[operation]!(a, b);
}
