import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { systemError, withFile } from "./file-errors.js";
import { LONG_FILE_BYTES, removeIfKilled } from "./janitor.js";

export const STANDARD_OUTPUT = 1;
const NAMED_DESCRIPTORS = new Map([
  ["-", STANDARD_OUTPUT],
  ["/dev/stdout", STANDARD_OUTPUT],
  ["/dev/stderr", 2],
]);
/** A draft's name must fit wherever its file's does. */
const DRAFT_NAME_LENGTH = 50;
const [CHUNK_BYTES, RETRY_MILLISECONDS] = [1 << 16, 5];

/** The descriptor that a name stands for. Opening it by name would replace a file to which the shell is appending. */
function inheritedDescriptor(file: string): number | undefined {
  const number = /^\/dev\/fd\/(\d+)$/.exec(file)?.[1];
  return number === undefined ? NAMED_DESCRIPTORS.get(file) : Number(number);
}

export const isStandardOutput = (file: string): boolean => inheritedDescriptor(file) === STANDARD_OUTPUT;

/** A pipe or a device cannot be replaced or rewritten, only added to. */
export const isStream = (file: string): boolean =>
  inheritedDescriptor(file) !== undefined || (existsSync(file) && !statSync(file).isFile());

export const openStream = (file: string): number => inheritedDescriptor(file) ?? openSync(file, "w");

export function closeOutput(file: string, descriptor: number): void {
  if (inheritedDescriptor(file) === undefined) closeSync(descriptor);
}

/** Writes every byte, at `position` if that is given, and waits for a pipe that is full. */
export function writeBytes(descriptor: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done, bytes.length - done, position === undefined ? null : position + done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** Where a write lands, which a link may name before it exists. */
function destinationOf(file: string): string {
  if (existsSync(file)) return realpathSync(file);
  const isLink = lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? destinationOf(resolve(realpathSync(dirname(file)), readlinkSync(file))) : file;
}

/** Throws what writing the file would, as far as that can be told without changing anything. */
export function checkWritable(file: string): void {
  if (isStandardOutput(file)) return;
  withFile("write", file, () => {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing?.isDirectory() || /[\\/]$/.test(file)) throw systemError("EISDIR");
    if (file === "") throw systemError("ENOENT");
    if (existing) accessSync(file, constants.W_OK);
    if (isStream(file)) return;
    let folder = dirname(destinationOf(file));
    while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) throw systemError("ENOTDIR");
    accessSync(folder, constants.W_OK);
  });
}

/** The pieces, joined into at least one chunk. */
function* chunksOf(pieces: Iterable<string>, firstLength: number): Generator<Buffer> {
  let [pending, length] = ["", firstLength];
  for (const piece of pieces) {
    pending += piece;
    if (pending.length < length) continue;
    yield Buffer.from(pending);
    [pending, length] = ["", CHUNK_BYTES];
  }
  yield Buffer.from(pending);
}

function writeStream(file: string, pieces: Iterable<string>): void {
  const descriptor = withFile("write", file, () => openStream(file));
  try {
    for (const chunk of chunksOf(pieces, CHUNK_BYTES)) withFile("write", file, () => writeBytes(descriptor, chunk));
  } finally {
    closeOutput(file, descriptor);
  }
}

/** The draft is made only when all its text is known or it is long enough for a janitor, so Ctrl-C leaves none behind. */
function replaceFile(file: string, pieces: Iterable<string>): void {
  const target = destinationOf(file);
  const draft = join(dirname(target), `${basename(target).slice(0, DRAFT_NAME_LENGTH)}.${process.pid}.part`);
  let descriptor: number | undefined;
  let stopJanitor: (() => void) | undefined;
  const add = (chunk: Buffer): void => {
    if (descriptor === undefined) {
      mkdirSync(dirname(target), { recursive: true });
      if (chunk.length >= LONG_FILE_BYTES) stopJanitor = removeIfKilled(draft);
      descriptor = openSync(draft, "w");
      if (existsSync(target)) fchmodSync(descriptor, statSync(target).mode);
    }
    writeBytes(descriptor, chunk);
  };
  try {
    try {
      // What `pieces` throws is not about this file.
      for (const chunk of chunksOf(pieces, LONG_FILE_BYTES)) withFile("write", file, () => add(chunk));
    } finally {
      if (descriptor !== undefined) withFile("write", file, () => closeSync(descriptor!));
    }
    withFile("write", file, () => renameSync(draft, target));
  } finally {
    if (descriptor !== undefined) rmSync(draft, { force: true });
    stopJanitor?.();
  }
}

/**
 * Writes a file whole or not at all: if `pieces` throws, the disk fills or the process is killed, whatever was there before
 * stays. `-` is standard output.
 */
export function writeWholeFile(file: string, pieces: Iterable<string>): void {
  checkWritable(file);
  (isStream(file) ? writeStream : replaceFile)(file, pieces);
}
