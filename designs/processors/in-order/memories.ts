import type { Program } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { wordsOfBytes } from "../../shared/runs/word-images.js";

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

export function memoriesWith({ code, data }: Program, sizes: MemorySizes, bigEndian: boolean): Memories {
  const memories = emptyMemories(sizes);
  memories.code.words.set(code.map(Number));
  memories.data.words.set(wordsOfBytes(data, bigEndian));
  return memories;
}
