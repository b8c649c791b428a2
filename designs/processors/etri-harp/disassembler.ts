import { haltWord } from "./assembler.js";
import { BRANCHES, CONDITIONS, decode, encode, FORMS, hasDelaySlot, TOP_OF_C } from "./isa.js";

export function disassembleEtri(word: number, address: number, labelOf: (address: number) => string): string {
  if (word === haltWord()) return "HALT";
  if (word === encode("OR")) return "NOP";
  const instruction = decode(word);
  const { name, ra, rb, c, short, immediate, long } = instruction;
  if (name === undefined) return `illegal 0x${word.toString(16)}`;
  const texts: Record<string, string | number> = {
    ra: `R${ra}`,
    rb: `R${rb}`,
    rc: `R${c}`,
    sr: `SR${rb}`,
    signed: immediate,
    unsigned: `0x${(immediate & 0xffff).toString(16)}`,
    part: c < TOP_OF_C ? "BP" : (c & 3) >> (name.endsWith("B") ? 0 : 1),
    condition: Object.keys(CONDITIONS).find((key) => CONDITIONS[key] === c % TOP_OF_C) ?? c % TOP_OF_C,
    number: short & 0x7ff,
  };
  const operands = FORMS[name]
    .split(",")
    .map((kind) => texts[kind] ?? labelOf(address + (name === "BR" ? short : long)));
  return `${name}${BRANCHES.includes(name) && hasDelaySlot(instruction) ? ".D" : ""} ${operands.join(",")}`;
}
