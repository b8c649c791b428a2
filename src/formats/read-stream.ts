import { createReadStream, statSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { isBzip2, unbzip2 } from "./bzip2.js";
import { detectEncoding, isGzip } from "./encoding.js";
import { compressionError } from "./file-errors.js";

const CHUNK_BYTES = 1 << 16;
const HEAD_BYTES = 4;

/** Told how much of the file has been read, from 0 to 1. */
export type ProgressListener = (fraction: number) => void;

type Chunks = AsyncIterable<Uint8Array>;

/** The same bytes, with the first chunk long enough to recognise them by. */
export async function peek(chunks: Chunks, length: number = HEAD_BYTES): Promise<[head: Uint8Array, all: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Uint8Array = new Uint8Array(0);
  while (head.length < length) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): Chunks {
    try {
      yield head;
      for (let next = await iterator.next(); !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return [head, all()];
}

async function* readRaw(file: string, onProgress: ProgressListener | undefined): Chunks {
  const size = file === "-" ? 0 : statSync(file).size;
  let done = 0;
  for await (const chunk of (file === "-"
    ? process.stdin
    : createReadStream(file, { highWaterMark: CHUNK_BYTES })) as Chunks) {
    if (size > 0) onProgress?.((done += chunk.length) / size);
    yield chunk;
  }
}

/** A file of any size, unpacked if it is gzip or bzip2. `-` is standard input. */
export async function* streamBytes(file: string, onProgress?: ProgressListener): Chunks {
  const [head, raw] = await peek(readRaw(file, onProgress));
  yield* isBzip2(head) ? unbzip2(raw) : isGzip(head) ? gunzip(raw) : raw;
}

/** zlib stops without a word at a zero byte after a member, so whatever follows that is checked here. */
async function* gunzip(raw: Chunks): Chunks {
  const [source, unzipper] = [raw[Symbol.asyncIterator](), createGunzip({ chunkSize: CHUNK_BYTES })];
  let [length, lengthWithoutPadding] = [0, 0];
  async function next(): Promise<IteratorResult<Uint8Array>> {
    const result = await source.next();
    const last = result.done ? -1 : result.value.findLastIndex(Boolean);
    if (last >= 0) lengthWithoutPadding = length + last + 1;
    length += result.done ? 0 : result.value.length;
    return result;
  }
  try {
    const input = Readable.from({ [Symbol.asyncIterator]: () => ({ next }) }, { highWaterMark: 1 });
    // A failure reaches the reader through the last stream, so the callback has nothing to do.
    yield* pipeline(input, unzipper, () => undefined) as Chunks;
    const used = unzipper.bytesWritten;
    while (!(await next()).done);
    if (lengthWithoutPadding > used) throw compressionError("damaged");
  } finally {
    await source.return?.();
  }
}

/** Text as UTF-8, without its byte-order mark. */
export async function* asUtf8(chunks: Chunks): Chunks {
  const [head, bytes] = await peek(chunks);
  const encoding = detectEncoding(head);
  const decoder = encoding.name === "utf-8" ? undefined : new TextDecoder(encoding.name);
  let skip = encoding.markBytes;
  for await (const chunk of bytes) {
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk.subarray(skip);
    skip = 0;
  }
  if (decoder) yield Buffer.from(decoder.decode());
}

export const streamText = (file: string): Chunks => asUtf8(streamBytes(file));
