import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { decode } from "../encoding.js";
import { namesBoolean, unitOf, WORD_BYTES } from "../isa.js";

export function disassemble(
  word: bigint,
  address: number,
  _sizes: MemorySizes,
  labelOf: (address: number) => string,
): string[] {
  const { operation, d, a, x, immediate, distance, count } = decode(word);
  if (word === 0n) return ["nop"];
  if (operation === "trap") return [operation];
  if (operation === "jr") return [`jr r${a}, ${count}`];
  const first = `${namesBoolean(operation) ? "b" : "r"}${d}`;
  if (distance !== undefined) {
    const start = operation === "bf" && d === 0 ? "jmp" : `${operation} ${first},`;
    return [`${start} ${labelOf(address + WORD_BYTES * distance)}, ${count}`];
  }
  if (operation === "st") return [`st ${immediate}(r${a}), ${first}`];
  if (unitOf(operation) === "memory") return [`${operation} ${first}, ${immediate}(r${a})`];
  return [`${operation} ${first}, r${a}, ${immediate ?? `r${x}`}`];
}
