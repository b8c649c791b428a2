// The instructions and special registers. The paper gives their fields, and we chose the codes.

/** The operands as they are written. `signed` and `unsigned` are 16 bits. */
export type Form =
  | "ra,rb,rc"
  | "ra,rb,signed"
  | "ra,rb,unsigned"
  | "ra,unsigned"
  | "ra,sr,signed"
  | "ra,rb"
  | "ra,rb,part"
  | "label"
  | "ra,rb,condition,label"
  | "ra,rb,condition"
  | "ra,rb,condition,number"
  | "ra"
  | "sr";

/** In the order of the paper's table. Opcodes count from 1, so that an empty word is illegal. */
export const FORMS = {
  LD: "ra,rb,rc",
  LDD: "ra,rb,signed",
  LDH: "ra,unsigned",
  STD: "ra,rb,signed",
  RD: "ra,sr,signed",
  WR: "ra,sr,signed",
  ADDU: "ra,rb,rc",
  ADDIU: "ra,rb,unsigned",
  ADDS: "ra,rb,rc",
  ADDIS: "ra,rb,signed",
  SUBU: "ra,rb,rc",
  SUBIU: "ra,rb,unsigned",
  SUBS: "ra,rb,rc",
  SUBIS: "ra,rb,signed",
  AND: "ra,rb,rc",
  ANDI: "ra,rb,unsigned",
  NOT: "ra,rb",
  OR: "ra,rb,rc",
  ORI: "ra,rb,unsigned",
  XOR: "ra,rb,rc",
  XORI: "ra,rb,unsigned",
  SHD: "ra,rb,rc",
  SRA: "ra,rb,rc",
  EXTB: "ra,rb,part",
  EXTH: "ra,rb,part",
  INSB: "ra,rb,part",
  INSH: "ra,rb,part",
  JMP: "label",
  JMPR: "ra,rb",
  JMPC: "label",
  BR: "ra,rb,condition,label",
  BRR: "ra,rb,condition",
  TRAP: "ra,rb,condition,number",
  TS: "ra,rb,rc",
  PUSH: "ra",
  POP: "ra",
  PUSHSR: "sr",
  POPSR: "sr",
  RTU: "sr",
} as const satisfies Record<string, Form>;

export type Mnemonic = keyof typeof FORMS;
export const MNEMONICS = Object.keys(FORMS) as readonly Mnemonic[];
export const opcodeOf = (name: Mnemonic): number => MNEMONICS.indexOf(name) + 1;

/** Those with a delay bit. */
export const BRANCHES: readonly Mnemonic[] = ["JMP", "JMPR", "JMPC", "BR", "BRR"];

/** From bit 3 down: compare as unsigned; hold if less, if equal, if greater. */
export const CONDITIONS: Readonly<Record<string, number>> = {
  EQ: 0b0010,
  NE: 0b0101,
  LT: 0b0100,
  LE: 0b0110,
  GT: 0b0001,
  GE: 0b0011,
  LTU: 0b1100,
  LEU: 0b1110,
  GTU: 0b1001,
  GEU: 0b1011,
};

/** The top bit of the field C: the delay bit of a branch, or in an extract or insert, that C itself names the part. */
export const TOP_OF_C = 0b10000;

export const SP = 31;
export const REGISTER_NAMES: readonly string[] = Array.from({ length: 32 }, (_, index) => `R${index}`);
export const SPECIAL_NAMES: readonly string[] = REGISTER_NAMES.map((name) => `S${name}`);

/** Where a name stands for several in a row, it is the first. */
export const Special = {
  carry: 0,
  bytePointer: 1,
  shiftCount: 2,
  branch: 3,
  codeSegments: 4,
  dataSegments: 8,
  returns: 13,
  lastReturn: 15,
  pc: 16,
  chain: 17,
  ssw: 22,
  savedSsw: 23,
  psw: 24,
  savedPsw: 25,
  timer: 26,
  fault: 29,
} as const;

/** The bits that each special register has. A reserved one has none. */
export const SPECIAL_WIDTHS: readonly number[] = [
  1, 2, 5, 32, 18, 18, 18, 18, 18, 18, 18, 18, 0, 32, 32, 32, 32, 32, 32, 32, 32, 32, 13, 13, 8, 8, 32, 32, 32, 32, 0,
  0,
];

/** The special registers that a run reports. */
export const REPORTED_SPECIALS: readonly number[] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 22, 23, 24, 25, 29,
];

/** Positions in SSW. */
export const StatusBit = { overflowTrap: 0, user: 1, trapEnable: 2 } as const;
export const INITIAL_SSW = 1 << StatusBit.overflowTrap;
/** The exception level is the low bits of PSW. */
export const LEVEL_BITS = 3;

/** Exception n goes to address 4n, as TRAP n does. */
export const Cause = { halt: 0, overflow: 1, addressCarry: 2, privilege: 3, illegal: 4 } as const;

export interface Fields {
  readonly ra: number;
  /** Also the number of a special register. */
  readonly rb: number;
  /** Rc or C. */
  readonly c: number;
  /** The low 11, 16 and 25 bits, signed. */
  readonly short: number;
  readonly immediate: number;
  readonly long: number;
  /** The delay bit of JMP and JMPC. */
  readonly longDelay: number;
}

export interface Instruction extends Fields {
  /** Not set for an illegal opcode. */
  readonly name?: Mnemonic;
}

export function encode(name: Mnemonic, fields: Partial<Fields> = {}): number {
  const { ra = 0, rb = 0, c = 0, short = 0, immediate = 0, long = 0, longDelay = 0 } = fields;
  const numbers = (short & 0x7ff) | (immediate & 0xffff) | (long & 0x1ffffff);
  return ((opcodeOf(name) << 26) | (longDelay << 25) | (ra << 21) | (rb << 16) | (c << 11) | numbers) >>> 0;
}

export function decode(word: number): Instruction {
  return {
    name: MNEMONICS[(word >>> 26) - 1],
    ra: (word >>> 21) & 31,
    rb: (word >>> 16) & 31,
    c: (word >>> 11) & 31,
    short: (word << 21) >> 21,
    immediate: (word << 16) >> 16,
    long: (word << 7) >> 7,
    longDelay: (word >>> 25) & 1,
  };
}

export const hasDelaySlot = ({ name, c, longDelay }: Instruction): boolean =>
  name === "JMP" || name === "JMPC" ? longDelay === 1 : c >= TOP_OF_C;
