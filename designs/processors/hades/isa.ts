/** The instruction set of Hades as tables. The paper gives none, so all of it is our own. */

export const [REGISTERS, BOOLEANS, IMMEDIATE_BITS, LONGEST_REGION, WORD_BYTES] = [32, 8, 16, 15, 4];

export const OPCODES = {
  add: 0,
  sub: 1,
  and: 2,
  or: 3,
  xor: 4,
  sll: 8,
  srl: 9,
  sra: 10,
  mul: 12,
  eq: 16,
  ne: 17,
  lt: 18,
  le: 19,
  ld: 20,
  st: 21,
  ldb: 22,
  bt: 24,
  bf: 25,
  bsr: 26,
  jr: 27,
  trap: 28,
} as const;

export type Operation = keyof typeof OPCODES;

/** The lowest bit and the width of each field. */
export const FIELDS = {
  opcode: [27, 5],
  /** The destination, the register that st stores, or the Boolean that bt or bf tests. */
  d: [22, 5],
  a: [17, 5],
  hasImmediate: [16, 1],
  /** Also an offset, or a branch's distance in words. */
  immediate: [0, 16],
  x: [0, 5],
  count: [17, 4],
  countOfJr: [0, 4],
} as const;

export const UNITS = ["arithmetic", "shift", "multiply", "relational", "memory", "branch"] as const;

export type Unit = (typeof UNITS)[number];

export function unitOf(operation: Operation): Unit {
  const opcode = OPCODES[operation];
  if (opcode < OPCODES.sll) return "arithmetic";
  return opcode >= OPCODES.bt ? "branch" : UNITS[(opcode >> 2) - 1];
}

/** Whether the field `d` names a Boolean. */
export const namesBoolean = (operation: Operation): boolean =>
  unitOf(operation) === "relational" || ["ldb", "bt", "bf"].includes(operation);

/** A field that an instruction lacks is left out, and is 0 in its word. */
export interface Instruction {
  readonly operation: Operation;
  readonly d?: number;
  readonly a?: number;
  /** The second source, if it is a register. */
  readonly x?: number;
  /** The second source or the offset, signed. */
  readonly immediate?: number;
  /** Words from a branch to its target. */
  readonly distance?: number;
  /** The words in a branch's delay region. */
  readonly count?: number;
}
