import { createHash, randomUUID } from "node:crypto";
import { openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withFile } from "../formats/file-errors.js";
import type { BranchBatch } from "../formats/trace/decoder.js";
import type { Trace } from "../formats/trace/read.js";
import type { TraceEntry } from "./findings.js";
import { DIGEST_DIGITS } from "./plan.js";

/** Small enough to stay in the processor's cache beside a predictor's tables. */
export const BLOCK_BRANCHES = 1 << 15;

class Block implements BranchBatch {
  count: number = 0;
  readonly bytes: Uint8Array = new Uint8Array(5 * BLOCK_BRANCHES);
  readonly pc: Uint32Array = new Uint32Array(this.bytes.buffer, 0, BLOCK_BRANCHES);
  readonly taken: Uint8Array = this.bytes.subarray(4 * BLOCK_BRANCHES);
}

/**
 * A temporary file for a decoded trace, which every worker reads through the one descriptor. It has no name, so it goes with
 * the process however that ends.
 */
export function openSpool(): number {
  const file = join(tmpdir(), `latchwork-${randomUUID()}`);
  return withFile("write", file, () => {
    const descriptor = openSync(file, "wx+", 0o600);
    unlinkSync(file);
    return descriptor;
  });
}

export async function fillSpool(spool: number, trace: Trace, most: number = Infinity): Promise<TraceEntry> {
  const [block, hash] = [new Block(), createHash("sha256")];
  const flush = (): void => {
    hash.update(block.pc.subarray(0, block.count)).update(block.taken.subarray(0, block.count));
    withFile("write", join(tmpdir(), "(a decoded trace)"), () => {
      for (let done = 0; done < block.bytes.length;) done += writeSync(spool, block.bytes, done);
    });
    block.count = 0;
  };
  let branches = 0;
  for await (const { count, pc, taken } of trace) {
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
  return { kind: "trace", file: trace.file, digest, branches, instructions: trace.instructions };
}

export function* readSpool(spool: number, branches: number): Generator<BranchBatch> {
  const block = new Block();
  for (let first = 0; first < branches; first += BLOCK_BRANCHES) {
    if (readSync(spool, block.bytes, 0, block.bytes.length, 5 * first) < block.bytes.length)
      throw new Error("a decoded trace is shorter than it was written");
    block.count = Math.min(BLOCK_BRANCHES, branches - first);
    yield block;
  }
}
