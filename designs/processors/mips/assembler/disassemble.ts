import { decode, formOf, REGISTER_NAMES } from "../isa.js";

export function disassembleMips(word: number, address: number, labelOf: (address: number) => string): string {
  if (word === 0) return "nop";
  const { name, immediate, sa, target, ...fields } = decode(word);
  if (name === undefined) return `reserved 0x${word.toString(16)}`;
  const form = formOf(name);
  const [rs, rt, rd] = [fields.rs, fields.rt, fields.rd].map((index) => REGISTER_NAMES[index]);
  if (form === "load" || form === "store") return `${name} ${rt}, ${immediate}(${rs})`;
  if (form === "code") {
    const code = target >> (name === "break" ? 16 : 6);
    return code === 0 ? name : `${name} ${code}`;
  }
  const unsigned = `0x${(immediate & 0xffff).toString(16)}`;
  const texts: Record<string, string | number> = { rs, rt, rd, sa, signed: immediate, unsigned };
  const destination = form === "label" ? ((address + 4) & 0xf0000000) | (4 * target) : address + 4 + 4 * immediate;
  const operands = form.split(",").map((field) => texts[field] ?? labelOf(destination));
  return `${name} ${operands.join(", ")}`;
}
