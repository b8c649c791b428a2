import type { Random } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { WORD_BYTES } from "./isa.js";
import { Pieces } from "./random/pieces.js";

/** How far a program may overshoot its length, and how many pieces may turn out too long. */
const [LEEWAY, MOST_MISFITS] = [10, 8];

/** The text of a program that is legal and halts, whatever the registers and memory hold at first. */
export function randomProgram(random: Random, { codeBits }: MemorySizes, length: number): string {
  const pieces = new Pieces(random, { instructions: length + LEEWAY, words: 2 ** codeBits / WORD_BYTES - 1 });
  for (let misfits = 0; misfits < MOST_MISFITS && pieces.instructions < length;) if (!pieces.addPiece()) misfits++;
  return [...pieces.lines, "    trap", ""].join("\n");
}
