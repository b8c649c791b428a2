import { randomUUID } from "node:crypto";
import { openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withFile } from "../formats/file-errors.js";
import { writeBytes } from "../formats/write-file.js";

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

export function addToSpool(spool: number, bytes: Uint8Array): void {
  withFile("write", join(tmpdir(), "(a decoded trace)"), () => writeBytes(spool, bytes));
}

export function readFromSpool(spool: number, into: Uint8Array, position: number): void {
  if (readSync(spool, into, 0, into.length, position) < into.length)
    throw new Error("a decoded trace is shorter than it was written");
}
