export const REGISTERS = 32;
export const BOOLEANS = 8;

/** The special registers, by their numbers. Writing `PC` is the operation `JUMP`, and `CAUSE` is only read. */
export const SPECIALS = ["PC", "SR", "TV", "TPC", "TNPC", "CAUSE"] as const;
export type Special = (typeof SPECIALS)[number];

/** The trap that always stops the processor, and the one for overflow. Both fit in `CAUSE_BITS`. */
export const [HALT_CAUSE, OVERFLOW_CAUSE, CAUSE_BITS] = [0, 255, 8];

/** What a pipeline must have to run an operation. */
export type Unit = "none" | "alu" | "comparator" | "memory" | "boolean" | "branch" | "special" | "trap";

/** Which fields of an instruction an operation uses, and for what. */
export type Form =
  /** No field. */
  | "bare"
  /** Register `target` from register `first`, shifted, and the second source. */
  | "compute"
  /** Boolean `target` from register `first` and the second source. */
  | "compare"
  /** Register or Boolean `target` from or to the address: register `first` OR the second source. */
  | "load"
  | "loadBoolean"
  | "store"
  | "storeBoolean"
  /** Boolean `target` from Booleans `first` and `second`. */
  | "boolean"
  /** Tests Boolean `target`; `literal` is the offset. */
  | "branch"
  /** Links in register `target`; `literal` is the offset. */
  | "call"
  /** To the second source. */
  | "jump"
  /** Register `target` from special register `first`. */
  | "fromSpecial"
  /** Special register `target` from the second source. */
  | "toSpecial"
  /** Tests Boolean `target`; `literal` is the cause. */
  | "trap";

export interface OperationInfo {
  readonly unit: Unit;
  readonly form: Form;
  readonly code: number;
  /** Where `target` is a Boolean or unused, its field's two spare bits tell four operations apart. */
  readonly variant?: number;
}

const row = (unit: Unit, form: Form, code: number, variant?: number): OperationInfo => ({ unit, form, code, variant });

export const OPERATIONS = {
  NOP: row("none", "bare", 0),
  BF: row("branch", "branch", 1, 0),
  BT: row("branch", "branch", 1, 1),
  BSR: row("branch", "call", 2),
  JUMP: row("branch", "jump", 3),
  AND: row("alu", "compute", 4),
  OR: row("alu", "compute", 5),
  EOR: row("alu", "compute", 6),
  BIC: row("alu", "compute", 7),
  ADD: row("alu", "compute", 8),
  ADDV: row("alu", "compute", 9),
  ADDC: row("alu", "compute", 10),
  SUB: row("alu", "compute", 12),
  SUBV: row("alu", "compute", 13),
  SUBC: row("alu", "compute", 14),
  LD: row("memory", "load", 16),
  LDB: row("memory", "load", 17),
  LDBOOL: row("memory", "loadBoolean", 18),
  ST: row("memory", "store", 20),
  STB: row("memory", "store", 21),
  STBOOL: row("memory", "storeBoolean", 22),
  TRAPF: row("trap", "trap", 23, 0),
  TRAP: row("trap", "trap", 23, 1),
  DI: row("special", "bare", 19, 0),
  EI: row("special", "bare", 19, 1),
  GTS: row("comparator", "compare", 24, 0),
  GES: row("comparator", "compare", 24, 1),
  LTS: row("comparator", "compare", 24, 2),
  LES: row("comparator", "compare", 24, 3),
  GTU: row("comparator", "compare", 25, 0),
  GEU: row("comparator", "compare", 25, 1),
  LTU: row("comparator", "compare", 25, 2),
  LEU: row("comparator", "compare", 25, 3),
  EQ: row("comparator", "compare", 26, 0),
  NE: row("comparator", "compare", 26, 1),
  BGT: row("boolean", "boolean", 28, 0),
  BGE: row("boolean", "boolean", 28, 1),
  BLT: row("boolean", "boolean", 28, 2),
  BLE: row("boolean", "boolean", 28, 3),
  BEQ: row("boolean", "boolean", 29, 0),
  BNE: row("boolean", "boolean", 29, 1),
  BAND: row("boolean", "boolean", 29, 2),
  BOR: row("boolean", "boolean", 29, 3),
  MOVFROM: row("special", "fromSpecial", 30),
  MOVTO: row("special", "toSpecial", 31),
} as const;

export type Operation = keyof typeof OPERATIONS;

export const OPERATION_NAMES = Object.keys(OPERATIONS) as readonly Operation[];

/** It holds when that Boolean register has the value `sense`. */
export interface BooleanTest {
  readonly boolean: number;
  readonly sense: boolean;
}

/** B0 is always false. */
export const ALWAYS: BooleanTest = { boolean: 0, sense: false };

export interface Instruction {
  readonly operation: Operation;
  readonly guard: BooleanTest;
  /** The PW bit. Without it a register's new value is only on the bypass. */
  readonly writeBack: boolean;
  readonly target: number;
  readonly first: number;
  /** Places to the left; a negative one shifts to the right. */
  readonly shift: number;
  /** The second source is `literal`, a signed 32-bit number, if there is one, and otherwise register `second`. */
  readonly second: number;
  readonly literal?: number;
}

/** A long instruction word: an instruction for each slot. A slot that holds a long literal has a NOP. */
export type LongWord = readonly Instruction[];

export function instruction(operation: Operation, fields: Partial<Instruction> = {}): Instruction {
  return { operation, guard: ALWAYS, writeBack: true, target: 0, first: 0, shift: 0, second: 0, ...fields };
}

export const NOP: Instruction = instruction("NOP");
export const HALT: Instruction = instruction("TRAPF", { literal: HALT_CAUSE });

export const formOf = ({ operation }: Instruction): Form => OPERATIONS[operation].form;
export const unitOf = ({ operation }: Instruction): Unit => OPERATIONS[operation].unit;

export const REGISTER_WRITERS: readonly Form[] = ["compute", "load", "call", "fromSpecial"];
export const BOOLEAN_WRITERS: readonly Form[] = ["compare", "loadBoolean", "boolean"];
const ADDRESSING: readonly Form[] = ["load", "loadBoolean", "store", "storeBoolean"];
/** The forms that read register `first`, and those that have a second source. */
export const WITH_FIRST: readonly Form[] = ["compute", "compare", ...ADDRESSING];
export const WITH_SECOND: readonly Form[] = [...WITH_FIRST, "jump", "toSpecial"];

export const isHalt = (each: Instruction): boolean =>
  each.operation === "TRAPF" && each.target === 0 && each.literal === HALT_CAUSE;

export const isUnguarded = ({ guard }: Instruction): boolean => guard.boolean === 0 && !guard.sense;
