/** SCALP's instruction set as tables. In a list of names, the position is the code. */

export const [CHUNK_BITS, FIG_CHUNKS, FIG_BYTES, REGISTERS] = [12, 5, 8, 32];

/** Bits 11:9. The register bank has two codes, since its instructions have no bit left for an opcode. */
export const UNIT_CODES = { alu: 0, memory: 1, move: 2, branch: 3, read: 4, write: 5 } as const;

/** Bits 8:6, and bits 4:2 for the second copy of a DUP. */
export const DESTINATIONS = ["alua", "alub", "regd", "mema", "memd", "movea", "moveb", "brc"] as const;

/** Bits 8:6 of a compare. */
export const BOOLEAN_DESTINATIONS = ["CBRAN", "CMOVE"] as const;

/** Bits 4:0. */
export const ALU_OPERATIONS = [
  "ADD",
  "SUB",
  "RSB",
  "NEG",
  "OR",
  "AND",
  "XOR",
  "CMPEQ",
  "CMPLT",
  "CMPLTEQ",
  "MOV",
  "MKIMM",
] as const;

/** Bit 4. */
export const MEMORY_OPERATIONS = ["LOAD", "STORE"] as const;

/** Bits 1:0. */
export const MOVE_OPERATIONS = ["DUP", "SEQ", "CMOVE", "MVLINK"] as const;

/** Bits 8:7. Bits 6:3 are the low bits of the distance in FIGs, and bits 2:0 the target's chunk. */
export const BRANCH_OPERATIONS = ["BR", "BRT", "BRF", "BRL"] as const;

/** A BR to a chunk that does not exist. */
export const SPECIAL_CHUNKS = { BRC: 5, HALT: 6 } as const;

/** Set for a byte operation, in every unit but the branch unit. */
export const BYTE_BIT = 5;

export const SHORT_DISTANCE_BITS = 4;

/** A FIG's top four bits are the sum of these, over the chunks that own an immediate. */
export const OWNER_WEIGHTS = [1, 2, 3, 5, 8] as const;

export const UNITS = ["alu", "memory", "move", "branch", "registers"] as const;
export const QUEUES = [...DESTINATIONS, ...BOOLEAN_DESTINATIONS, "LINK"] as const;

export type Unit = (typeof UNITS)[number];
export type Queue = (typeof QUEUES)[number];

/** What an instruction is written with, and what it pops. */
export interface Form {
  readonly unit: Unit;
  readonly pops: readonly Queue[];
  readonly operand: "none" | "optional" | "immediate" | "register" | "address";
  readonly result: "none" | "value" | "twoValues" | "boolean";
}

const BINARY: Form = { unit: "alu", pops: ["alua", "alub"], operand: "optional", result: "value" };
const COMPARE: Form = { ...BINARY, result: "boolean" };
const JUMP: Form = { unit: "branch", pops: [], operand: "address", result: "none" };

/** An immediate takes the place of alub. */
export const FORMS = {
  ADD: BINARY,
  SUB: BINARY,
  RSB: { unit: "alu", pops: ["alua"], operand: "immediate", result: "value" },
  NEG: { unit: "alu", pops: ["alua"], operand: "none", result: "value" },
  OR: BINARY,
  AND: BINARY,
  XOR: BINARY,
  CMPEQ: COMPARE,
  CMPLT: COMPARE,
  CMPLTEQ: COMPARE,
  MOV: { unit: "alu", pops: [], operand: "immediate", result: "value" },
  MKIMM: { unit: "alu", pops: ["alua"], operand: "immediate", result: "value" },
  LOAD: { unit: "memory", pops: ["mema"], operand: "optional", result: "value" },
  STORE: { unit: "memory", pops: ["mema", "memd"], operand: "optional", result: "none" },
  DUP: { unit: "move", pops: ["movea"], operand: "none", result: "twoValues" },
  SEQ: { unit: "move", pops: ["movea", "moveb"], operand: "none", result: "value" },
  CMOVE: { unit: "move", pops: ["movea", "moveb", "CMOVE"], operand: "none", result: "value" },
  MVLINK: { unit: "move", pops: ["LINK"], operand: "none", result: "value" },
  READ: { unit: "registers", pops: [], operand: "register", result: "value" },
  WRITE: { unit: "registers", pops: ["regd"], operand: "register", result: "none" },
  BR: JUMP,
  BRT: { ...JUMP, pops: ["CBRAN"] },
  BRF: { ...JUMP, pops: ["CBRAN"] },
  BRL: JUMP,
  BRC: { ...JUMP, pops: ["brc"], operand: "none" },
  HALT: { ...JUMP, operand: "none" },
} as const satisfies Record<string, Form>;

export type Operation = keyof typeof FORMS;

export interface Instruction {
  readonly operation: Operation;
  readonly isByte?: boolean;
  /** What follows `->`. */
  readonly targets: readonly Queue[];
  /** Signed, except that MKIMM has its 12 raw bits. A branch has none here. */
  readonly immediate?: number;
  readonly register?: number;
  /** Where a branch goes: so many FIGs from its own, and a chunk. A long one has an immediate. */
  readonly jump?: { readonly figs: number; readonly chunk: number; readonly isLong: boolean };
}

/** The address of the chunk at a position in the stream of chunks. */
export const addressOfChunk = (position: number): number =>
  FIG_BYTES * Math.floor(position / FIG_CHUNKS) + (position % FIG_CHUNKS);

export const chunkOfAddress = (address: number): number =>
  FIG_CHUNKS * Math.floor(address / FIG_BYTES) + (address % FIG_BYTES);
