import { createHash } from "node:crypto";
import type { BranchBatch } from "../formats/trace/decoder.js";
import type { Trace } from "../formats/trace/read.js";
import type { TraceEntry } from "./findings.js";
import { DIGEST_DIGITS } from "./plan.js";
import { RecordSpooler } from "./record-spool.js";
import { addToSpool, readFromSpool } from "./spool-file.js";

/** Small enough to stay in the processor's cache beside a predictor's tables. */
export const BLOCK_BRANCHES = 1 << 15;

class Block implements BranchBatch {
  count: number = 0;
  readonly bytes: Uint8Array = new Uint8Array(5 * BLOCK_BRANCHES);
  readonly pc: Uint32Array = new Uint32Array(this.bytes.buffer, 0, BLOCK_BRANCHES);
  readonly taken: Uint8Array = this.bytes.subarray(4 * BLOCK_BRANCHES);
}

/** A trace's conditional branches and, if any predictor reads them, its whole records. */
export interface Spools {
  readonly branches: number;
  readonly records?: number;
}

export async function fillSpools(spools: Spools, trace: Trace, most: number = Infinity): Promise<TraceEntry> {
  const spooler = spools.records === undefined ? undefined : new RecordSpooler(spools.records, most);
  const [block, hash] = [new Block(), createHash("sha256")];
  const flush = (): void => {
    hash.update(block.pc.subarray(0, block.count)).update(block.taken.subarray(0, block.count));
    addToSpool(spools.branches, block.bytes);
    block.count = 0;
  };
  let branches = 0;
  for await (const { count, pc, taken, kept, fields } of trace.batches(spooler !== undefined)) {
    spooler?.add(kept!, fields);
    const wanted = Math.min(count, most - branches);
    for (let first = 0, end; first < wanted; first = end) {
      end = Math.min(wanted, first + BLOCK_BRANCHES - block.count);
      block.pc.set(pc.subarray(first, end), block.count);
      block.taken.set(taken.subarray(first, end), block.count);
      if ((block.count += end - first) === BLOCK_BRANCHES) flush();
    }
    branches += wanted;
    if (wanted < count) break;
  }
  if (block.count > 0) flush();
  const digest = hash.digest("hex").slice(0, DIGEST_DIGITS);
  return {
    kind: "trace",
    file: trace.file,
    digest,
    branches,
    instructions: trace.instructions,
    records: spooler?.finish(),
  };
}

export function* readSpool(spool: number, branches: number): Generator<BranchBatch> {
  const block = new Block();
  for (let first = 0; first < branches; first += BLOCK_BRANCHES) {
    readFromSpool(spool, block.bytes, 5 * first);
    block.count = Math.min(BLOCK_BRANCHES, branches - first);
    yield block;
  }
}
