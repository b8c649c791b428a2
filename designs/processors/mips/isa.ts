// The encoding of the MIPS I integer subset.

/** Which fields an instruction has, and the order in which they are written. */
export type Form =
  | "rd,rs,rt"
  | "rd,rt,sa"
  | "rd,rt,rs"
  | "rt,rs,signed"
  | "rt,rs,unsigned"
  | "rt,unsigned"
  | "load"
  | "store"
  | "rs,rt,label"
  | "rs,label"
  | "label"
  | "rs"
  | "rd,rs"
  | "code";

const [SPECIAL, REGIMM] = [0, 1];

/** The form, the opcode and, under SPECIAL and REGIMM, the function or the `rt` field. */
export const ENCODINGS = {
  sll: ["rd,rt,sa", SPECIAL, 0],
  srl: ["rd,rt,sa", SPECIAL, 2],
  sra: ["rd,rt,sa", SPECIAL, 3],
  sllv: ["rd,rt,rs", SPECIAL, 4],
  srlv: ["rd,rt,rs", SPECIAL, 6],
  srav: ["rd,rt,rs", SPECIAL, 7],
  jr: ["rs", SPECIAL, 8],
  jalr: ["rd,rs", SPECIAL, 9],
  syscall: ["code", SPECIAL, 12],
  break: ["code", SPECIAL, 13],
  add: ["rd,rs,rt", SPECIAL, 32],
  addu: ["rd,rs,rt", SPECIAL, 33],
  sub: ["rd,rs,rt", SPECIAL, 34],
  subu: ["rd,rs,rt", SPECIAL, 35],
  and: ["rd,rs,rt", SPECIAL, 36],
  or: ["rd,rs,rt", SPECIAL, 37],
  xor: ["rd,rs,rt", SPECIAL, 38],
  nor: ["rd,rs,rt", SPECIAL, 39],
  slt: ["rd,rs,rt", SPECIAL, 42],
  sltu: ["rd,rs,rt", SPECIAL, 43],
  bltz: ["rs,label", REGIMM, 0],
  bgez: ["rs,label", REGIMM, 1],
  bltzal: ["rs,label", REGIMM, 16],
  bgezal: ["rs,label", REGIMM, 17],
  j: ["label", 2],
  jal: ["label", 3],
  beq: ["rs,rt,label", 4],
  bne: ["rs,rt,label", 5],
  blez: ["rs,label", 6],
  bgtz: ["rs,label", 7],
  addi: ["rt,rs,signed", 8],
  addiu: ["rt,rs,signed", 9],
  slti: ["rt,rs,signed", 10],
  sltiu: ["rt,rs,signed", 11],
  andi: ["rt,rs,unsigned", 12],
  ori: ["rt,rs,unsigned", 13],
  xori: ["rt,rs,unsigned", 14],
  lui: ["rt,unsigned", 15],
  lb: ["load", 32],
  lh: ["load", 33],
  lw: ["load", 35],
  lbu: ["load", 36],
  lhu: ["load", 37],
  sb: ["store", 40],
  sh: ["store", 41],
  sw: ["store", 43],
} as const satisfies Record<string, readonly [Form, number, number?]>;

export type Mnemonic = keyof typeof ENCODINGS;
export const MNEMONICS = Object.keys(ENCODINGS) as readonly Mnemonic[];
export const formOf = (name: Mnemonic): Form => ENCODINGS[name][0];

/** The forms that have a delay slot. */
export const TRANSFERS: readonly Form[] = ["rs,rt,label", "rs,label", "label", "rs", "rd,rs"];

/** The ExcCode values of MIPS, and 0 for a program's own end. */
export const Cause = { end: 0, loadAddress: 4, storeAddress: 5, syscall: 8, reserved: 10, overflow: 12 } as const;

export const [AT, V0, RA] = [1, 2, 31];
/** The value of `$v0` with which a `syscall` ends the program. */
export const EXIT_SERVICE = 10;

export const REGISTER_NAMES: readonly string[] =
  "zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp ra"
    .split(" ")
    .map((name) => `$${name}`);

export interface Fields {
  readonly rs: number;
  readonly rt: number;
  readonly rd: number;
  readonly sa: number;
  /** The low 16 bits, signed. */
  readonly immediate: number;
  /** The low 26 bits. */
  readonly target: number;
}

export interface Instruction extends Fields {
  /** Not set for a word outside the subset. */
  readonly name?: Mnemonic;
}

export function encode(name: Mnemonic, fields: Partial<Fields> = {}): number {
  const { rs = 0, rt = 0, rd = 0, sa = 0, immediate = 0, target = 0 } = fields;
  const [, opcode, minor = 0]: readonly [Form, number, number?] = ENCODINGS[name];
  const fixed = (opcode << 26) | (opcode === REGIMM ? minor << 16 : minor);
  return (fixed | (rs << 21) | (rt << 16) | (rd << 11) | (sa << 6) | (immediate & 0xffff) | (target & 0x3ffffff)) >>> 0;
}

let namesByCode: Map<number, Mnemonic> | undefined;

export function decode(word: number): Instruction {
  namesByCode ??= new Map(MNEMONICS.map((name) => [encode(name), name]));
  const opcode = word >>> 26;
  const fixedBits = opcode === SPECIAL ? 0xfc00003f : opcode === REGIMM ? 0xfc1f0000 : 0xfc000000;
  return {
    name: namesByCode.get((word & fixedBits) >>> 0),
    rs: (word >>> 21) & 31,
    rt: (word >>> 16) & 31,
    rd: (word >>> 11) & 31,
    sa: (word >>> 6) & 31,
    immediate: (word << 16) >> 16,
    target: word & 0x3ffffff,
  };
}
