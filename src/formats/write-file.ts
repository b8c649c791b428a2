import {
  closeSync,
  existsSync,
  fchmodSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { withFile } from "./file-errors.js";

const WRITE_SIZE = 1 << 16;

export function makeFolderFor(file: string): void {
  mkdirSync(dirname(file), { recursive: true });
}

function writePieces(descriptor: number, pieces: Iterable<string>): void {
  let pending = "";
  for (const piece of pieces) {
    pending += piece;
    if (pending.length < WRITE_SIZE) continue;
    writeFileSync(descriptor, pending);
    pending = "";
  }
  writeFileSync(descriptor, pending);
}

function writeAndClose(descriptor: number, pieces: Iterable<string>, mode?: number): void {
  try {
    if (mode !== undefined) fchmodSync(descriptor, mode);
    writePieces(descriptor, pieces);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a file whole or not at all: if `pieces` throws or the disk fills, whatever was there before stays. */
export function writeWholeFile(file: string, pieces: Iterable<string>): void {
  withFile("write", file, () => {
    const existing = existsSync(file) ? statSync(file) : undefined;
    // A pipe or a device cannot be replaced, only written to.
    if (existing && !existing.isFile()) return writeAndClose(openSync(file, "w"), pieces);
    const target = existing ? realpathSync(file) : file;
    const draft = `${target}.${process.pid}.part`;
    makeFolderFor(target);
    const descriptor = openSync(draft, "w");
    try {
      writeAndClose(descriptor, pieces, existing?.mode);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
