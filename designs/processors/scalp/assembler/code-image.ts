import type { Program } from "latchwork";
import { chunksOf, encode } from "../encoding.js";
import { CHUNK_BITS, FIG_CHUNKS, OWNER_WEIGHTS } from "../isa.js";

/** The 32-bit words of the code memory: each FIG's low word, and then its high word. HALTs fill the last FIG. */
export function codeImage({ code }: Pick<Program, "code">): bigint[] {
  const figs: bigint[] = [];
  let position = 0;
  const add = (entry: bigint): void =>
    chunksOf(entry).forEach((chunk, index, chunks) => {
      const [fig, column] = [Math.floor(position / FIG_CHUNKS), position++ % FIG_CHUNKS];
      const weight = index + 1 < chunks.length ? OWNER_WEIGHTS[column] : 0;
      const bits = (BigInt(chunk) << BigInt(CHUNK_BITS * column)) + (BigInt(weight) << BigInt(CHUNK_BITS * FIG_CHUNKS));
      figs[fig] = (figs[fig] ?? 0n) + bits;
    });
  code.forEach(add);
  while (position % FIG_CHUNKS !== 0) add(encode({ operation: "HALT", targets: [] }));
  return figs.flatMap((fig) => [BigInt.asUintN(32, fig), fig >> 32n]);
}
