import { createReadStream, statSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { isBzip2, unbzip2 } from "./bzip2.js";
import { detectEncoding, isGzip } from "./encoding.js";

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

function gunzip(raw: Chunks): Chunks {
  // A failure reaches the reader through the last stream, so the callback has nothing to do.
  return pipeline(
    Readable.from(raw, { highWaterMark: 1 }),
    createGunzip({ chunkSize: CHUNK_BYTES }),
    () => undefined,
  ) as Chunks;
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
