// What each instruction computes, from the signed values of `rs` and `rt`.
import type { Instruction, Mnemonic } from "./isa.js";

type Table<Result> = Partial<Record<Mnemonic, (s: number, t: number, instruction: Instruction) => Result>>;

/** Sums are exact, so that an overflow shows. */
export const RESULTS: Table<number> = {
  sll: (_, t, { sa }) => t << sa,
  srl: (_, t, { sa }) => t >>> sa,
  sra: (_, t, { sa }) => t >> sa,
  sllv: (s, t) => t << (s & 31),
  srlv: (s, t) => t >>> (s & 31),
  srav: (s, t) => t >> (s & 31),
  add: (s, t) => s + t,
  addu: (s, t) => s + t,
  sub: (s, t) => s - t,
  subu: (s, t) => s - t,
  and: (s, t) => s & t,
  or: (s, t) => s | t,
  xor: (s, t) => s ^ t,
  nor: (s, t) => ~(s | t),
  slt: (s, t) => Number(s < t),
  sltu: (s, t) => Number(s >>> 0 < t >>> 0),
  addi: (s, _, { immediate }) => s + immediate,
  addiu: (s, _, { immediate }) => s + immediate,
  slti: (s, _, { immediate }) => Number(s < immediate),
  sltiu: (s, _, { immediate }) => Number(s >>> 0 < immediate >>> 0),
  andi: (s, _, { immediate }) => s & (immediate & 0xffff),
  ori: (s, _, { immediate }) => s | (immediate & 0xffff),
  xori: (s, _, { immediate }) => s ^ (immediate & 0xffff),
  lui: (_s, _t, { immediate }) => immediate << 16,
};

export const CONDITIONS: Table<boolean> = {
  beq: (s, t) => s === t,
  bne: (s, t) => s !== t,
  blez: (s) => s <= 0,
  bgtz: (s) => s > 0,
  bltz: (s) => s < 0,
  bgez: (s) => s >= 0,
  bltzal: (s) => s < 0,
  bgezal: (s) => s >= 0,
};

export const ACCESS_BYTES: Partial<Record<Mnemonic, number>> = {
  lb: 1,
  lbu: 1,
  sb: 1,
  lh: 2,
  lhu: 2,
  sh: 2,
  lw: 4,
  sw: 4,
};

export function overflows(instruction: Instruction, registers: Int32Array): boolean {
  const { name, rs, rt } = instruction;
  if (name !== "add" && name !== "addi" && name !== "sub") return false;
  const exact = RESULTS[name]!(registers[rs], registers[rt], instruction);
  return exact !== (exact | 0);
}
