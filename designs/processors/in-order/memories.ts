import type { Program } from "latchwork";
import type { MemorySizes } from "./parameters.js";

/** Words of 32 bits at byte addresses, which wrap round and whose low two bits are ignored. */
export class WordMemory {
  readonly words: Uint32Array;

  constructor(addressBits: number) {
    this.words = new Uint32Array(2 ** (addressBits - 2));
  }

  indexOf(address: number): number {
    return (address >>> 2) % this.words.length;
  }

  read(address: number): number {
    return this.words[this.indexOf(address)];
  }

  write(address: number, value: number): void {
    this.words[this.indexOf(address)] = value;
  }
}

export interface Memories {
  readonly code: WordMemory;
  readonly data: WordMemory;
}

export function emptyMemories({ codeBits, dataBits }: MemorySizes): Memories {
  return { code: new WordMemory(codeBits), data: new WordMemory(dataBits) };
}

export function wordsOfBytes(bytes: Uint8Array, bigEndian: boolean): number[] {
  const padded = new Uint8Array(4 * Math.ceil(bytes.length / 4));
  padded.set(bytes);
  const view = new DataView(padded.buffer);
  return Array.from({ length: padded.length / 4 }, (_, index) => view.getUint32(4 * index, !bigEndian));
}

export function bytesOfWords(words: Uint32Array, bigEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * words.length));
  words.forEach((word, index) => view.setUint32(4 * index, word, !bigEndian));
  return new Uint8Array(view.buffer);
}

export function memoriesWith({ code, data }: Program, sizes: MemorySizes, bigEndian: boolean): Memories {
  const memories = emptyMemories(sizes);
  memories.code.words.set(code.map(Number));
  memories.data.words.set(wordsOfBytes(data, bigEndian));
  return memories;
}
