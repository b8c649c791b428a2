import { type Assembly, LatchworkError, type Program } from "latchwork";
import type { Sizes } from "../../shared/byte-memory.js";
import { relax, type Stretch } from "../../shared/relaxation.js";
import { chunksOf, encode } from "../encoding.js";
import { addressOfChunk, chunkOfAddress, FIG_BYTES, FIG_CHUNKS } from "../isa.js";
import { chunkAddress, chunksNeeded, fewestChunks, instructionsOf, type Placed } from "./instructions.js";
import { readStatement, type Written } from "./statements.js";

type Item = Placed & Stretch;

/** The statements in order, with a HALT after them if the program could run past its end. */
function readItems(assembly: Assembly, { codeBits }: Sizes): Item[] {
  const items: Item[] = [];
  const labels: string[] = [];
  const add = (written: Written): void => {
    const { name, operand } = written;
    const resumeAt = name === ".ORG" ? chunkOfAddress(chunkAddress(assembly, operand!, codeBits)) : undefined;
    items.push({ written, labels: labels.splice(0), position: 0, size: fewestChunks(written), resumeAt });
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

function checkRoom(items: readonly Item[], { codeBits }: Sizes): void {
  const overrun = items.find(({ position, resumeAt = Infinity }) => position > resumeAt);
  if (overrun) {
    const problem = `.org cannot go back, and the code before it reaches address ${addressOfChunk(overrun.position)}`;
    throw new LatchworkError(problem, undefined, overrun.written.at);
  }
  const endOf = ({ position, size }: Item): number => FIG_BYTES * Math.ceil((position + size) / FIG_CHUNKS);
  const outside = items.find((item) => endOf(item) > 2 ** codeBits);
  if (!outside) return;
  const problem = `the program has ${endOf(items.at(-1)!)} bytes, but the code memory holds ${2 ** codeBits}`;
  throw new LatchworkError(problem, "Raise the parameter codeBits.", outside.written.at);
}

export function assemble(assembly: Assembly, sizes: Sizes): Program {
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
