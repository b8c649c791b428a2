import type { Program } from "latchwork";
import { hostedModel } from "../clockless/port-model.js";
import { entryOf } from "./encoding.js";
import { addressOfChunk, CHUNK_BITS, FIG_CHUNKS, OWNER_WEIGHTS } from "./isa.js";
import { ScalpModel } from "./model.js";
import type { ScalpParameters } from "./parameters.js";

/** Each chunk of the code memory, and whether it owns the next. */
function* chunksIn(words: readonly bigint[]): Generator<{ bits: number; isOwner: boolean }> {
  for (let at = 0; at < words.length; at += 2) {
    const group = words[at] | ((words[at + 1] ?? 0n) << 32n);
    let control = Number(group >> BigInt(CHUNK_BITS * FIG_CHUNKS));
    const owners = OWNER_WEIGHTS.toReversed()
      .map((weight) => control >= weight && (control -= weight) >= 0)
      .reverse();
    for (const [column, isOwner] of owners.entries())
      yield { bits: Number(BigInt.asUintN(CHUNK_BITS, group >> BigInt(CHUNK_BITS * column))), isOwner };
  }
}

function programIn(words: readonly bigint[]): Program {
  const chunks = [...chunksIn(words)];
  const [code, addresses]: [bigint[], number[]] = [[], []];
  for (let position = 0; position < chunks.length; position++) {
    const { bits, isOwner } = chunks[position];
    addresses.push(addressOfChunk(position));
    code.push(entryOf(bits, isOwner ? (chunks[++position]?.bits ?? 0) : undefined));
  }
  const sources = code.map(() => []);
  return { file: "code", code, addresses, sources, labels: new Map(), data: new Uint8Array(), dataItems: [] };
}

export const scalpPortModel = (sizes: ScalpParameters): ReturnType<typeof hostedModel> =>
  hostedModel(sizes, (words, before) => new ScalpModel(programIn(words), sizes, before), true);
