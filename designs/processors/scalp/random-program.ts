import type { Random } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { FIG_BYTES, FIG_CHUNKS } from "./isa.js";
import { Draft } from "./random/draft.js";
import { Pieces } from "./random/pieces.js";

const HALT_CHUNKS = 1;
/** The instructions of the closing barrier and HALT, and how far a program may overshoot its length. */
const [CLOSING, LEEWAY] = [7, 10];

/**
 * The text of a program that is legal and halts, whatever the registers and memory hold at first. It ends with its
 * queues empty, behind a branch that waits for the last work of every unit.
 */
export function randomProgram(random: Random, { codeBits }: MemorySizes, length: number): string {
  const draft = new Draft({
    instructions: Math.max(length, 0) + LEEWAY,
    chunks: (2 ** codeBits / FIG_BYTES) * FIG_CHUNKS - HALT_CHUNKS,
  });
  const pieces = new Pieces(draft, random);
  for (let failures = 0; failures < 3 && draft.instructions < length - CLOSING;)
    failures = pieces.addPiece() ? 0 : failures + 1;
  // Each piece has left room for one barrier, and shown that there is one. It may not be the one that is tried first.
  while (!draft.attempt(() => pieces.addBarrier()));
  return [...draft.lines, "    HALT", ""].join("\n");
}
