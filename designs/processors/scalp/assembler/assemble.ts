import type { Assembly, Program } from "latchwork";
import { tooLong } from "../../../shared/assemblers/code-addresses.js";
import { relax, type Stretch } from "../../../shared/assemblers/relaxation.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { chunksOf, encode } from "../encoding.js";
import { addressOfChunk, chunkOfAddress, FIG_BYTES, FIG_CHUNKS } from "../isa.js";
import { chunkAddress, chunksNeeded, fewestChunks, instructionsOf, type Placed } from "./instructions.js";
import { readStatement, type Written } from "./statements.js";

type Item = Placed & Stretch;

/** The statements in order, with a HALT after them if the program could run past its end. */
function readItems(assembly: Assembly, { codeBits }: MemorySizes): Item[] {
  const items: Item[] = [];
  const labels: string[] = [];
  const add = (written: Written): void => {
    const { name, operand, at } = written;
    const org =
      name === ".ORG" ? { position: chunkOfAddress(chunkAddress(assembly, operand!, codeBits)), at } : undefined;
    items.push({ written, labels: labels.splice(0), position: 0, size: fewestChunks(written), org });
  };
  for (const line of assembly.lines) {
    labels.push(...line.labels);
    for (const each of line.statements) if (each) assembly.attempt(() => add(readStatement(assembly, each)));
  }
  const at = assembly.lines.at(-1)?.at ?? { file: assembly.file, line: 0 };
  if (labels.length > 0 || !["HALT", "BR", "BRC"].includes(items.at(-1)?.written.name ?? ""))
    add({ name: "HALT", suffix: "", targets: [], at });
  return items;
}

function checkRoom(items: readonly Item[], { codeBits }: MemorySizes): void {
  const endOf = ({ position, size }: Item): number => FIG_BYTES * Math.ceil((position + size) / FIG_CHUNKS);
  const outside = items.find((item) => endOf(item) > 2 ** codeBits);
  if (outside) throw tooLong(endOf(items.at(-1)!), 2 ** codeBits, "bytes", outside.written.at);
}

export function assemble(assembly: Assembly, sizes: MemorySizes): Program {
  const items = readItems(assembly, sizes);
  relax(assembly, items, addressOfChunk, (item) => chunksNeeded(assembly, item));
  assembly.attempt(() => checkRoom(items, sizes));
  const entries = items.flatMap((item) => {
    const instructions = assembly.attempt(() => instructionsOf(assembly, item, sizes.codeBits)) ?? [];
    return instructions.map((each) => ({ word: encode(each), at: item.written.at }));
  });
  let position = 0;
  const addresses = entries.map(({ word }) => {
    const address = addressOfChunk(position);
    position += chunksOf(word).length;
    return address;
  });
  return {
    ...assembly.finish(),
    code: entries.map(({ word }) => word),
    addresses,
    sources: entries.map(({ at }) => [at]),
  };
}
