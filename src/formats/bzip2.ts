import { createRequire } from "node:module";
import { compressionError } from "./file-errors.js";

interface SeekBzip {
  decodeBlock(input: Window, bit: number, output: { writeByte(byte: number): void }): void;
}

const [BLOCK_MARK, END_MARK] = [0x314159265359, 0x177245385090];
const [HEADER_BYTES, MARK_BITS, CHECKSUM_BITS] = [4, 48, 32];
/** Enough for a block of 900,000 symbols that all have the longest code. */
const LONGEST_BLOCK = 2_400_000;
const PIECE_BYTES = 1 << 16;

export const isBzip2 = (head: Uint8Array): boolean =>
  /^BZh[1-9]/.test(String.fromCharCode(...head.subarray(0, HEADER_BYTES)));

/** The compressed bytes that are in hand, in the shape that seek-bzip reads. */
class Window {
  bytes: Uint8Array = new Uint8Array(0);
  position: number = 0;
  header: Uint8Array = new Uint8Array(0);

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  /** Forgets `used` bytes, and reads on until a whole block must be here. */
  async advance(used: number): Promise<void> {
    const parts = [this.bytes.subarray(used)];
    for (let length = parts[0].length; length < LONGEST_BLOCK; length += parts.at(-1)!.length) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(next.value);
    }
    this.bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  bitsAt(first: number, count: number): number {
    if (first + count > 8 * this.bytes.length) throw compressionError("cut off");
    let value = 0;
    for (let bit = first; bit < first + count; bit++) value = 2 * value + ((this.bytes[bit >> 3] >> (~bit & 7)) & 1);
    return value;
  }

  /** The library reads nothing but the stream's header in bulk. */
  read(buffer: Uint8Array): number {
    buffer.set(this.header);
    return HEADER_BYTES;
  }

  seek(position: number): void {
    this.position = position;
  }

  readByte(): number {
    if (this.position >= this.bytes.length) throw compressionError("cut off");
    return this.bytes[this.position++];
  }
}

function decodeBlock(window: Window, bit: number): Uint8Array[] {
  const library = createRequire(import.meta.url)("seek-bzip") as SeekBzip;
  const output = new Pieces();
  try {
    library.decodeBlock(window, bit, output);
  } catch (error) {
    throw error instanceof Error && "errno" in error ? error : compressionError("damaged");
  }
  return output.all();
}

class Pieces {
  private readonly full: Uint8Array[] = [];
  private last: Uint8Array = Buffer.allocUnsafe(PIECE_BYTES);
  private length: number = 0;

  writeByte(byte: number): void {
    if (this.length === PIECE_BYTES) {
      this.full.push(this.last);
      [this.last, this.length] = [Buffer.allocUnsafe(PIECE_BYTES), 0];
    }
    this.last[this.length++] = byte;
  }

  all(): Uint8Array[] {
    return [...this.full, this.last.subarray(0, this.length)];
  }
}

/** Blocks do not end on a byte, and the library tells only the last byte that it took. */
function findMark(window: Window): number {
  for (let bit = 1; bit <= 8; bit++) if ([BLOCK_MARK, END_MARK].includes(window.bitsAt(bit, MARK_BITS))) return bit;
  throw compressionError("damaged");
}

/**
 * Unpacks one or more bzip2 streams. It hands seek-bzip a block at a time, because that library's own loop cannot wait for
 * input, and takes a file that is cut off between two blocks for a whole one.
 */
export async function* unbzip2(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  const window = new Window(iterator);
  try {
    await window.advance(0);
    while (window.bytes.length > 0) {
      if (!isBzip2(window.bytes)) throw compressionError(window.bytes.length < HEADER_BYTES ? "cut off" : "damaged");
      window.header = Uint8Array.from(window.bytes.subarray(0, HEADER_BYTES));
      let [bit, checksum] = [8 * HEADER_BYTES, 0];
      while (window.bitsAt(bit, MARK_BITS) !== END_MARK) {
        checksum = (window.bitsAt(bit + MARK_BITS, CHECKSUM_BITS) ^ ((checksum << 1) | (checksum >>> 31))) >>> 0;
        yield* decodeBlock(window, bit);
        await window.advance(window.position - 1);
        bit = findMark(window);
      }
      if (window.bitsAt(bit + MARK_BITS, CHECKSUM_BITS) !== checksum) throw compressionError("damaged");
      await window.advance(Math.ceil((bit + MARK_BITS + CHECKSUM_BITS) / 8));
    }
  } finally {
    await iterator.return?.();
  }
}
