// A data memory is bytes to the assembler, and 32-bit words to a circuit.
import type { Simulator } from "latchwork";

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

/** The 2^dataBits bytes that a circuit's memory holds from its word `first` on. */
export function readData(
  sim: Simulator,
  path: string,
  first: number,
  dataBits: number,
  bigEndian: boolean,
): Uint8Array {
  const length = 2 ** (dataBits - 2);
  const words = Uint32Array.from({ length }, (_, index) => Number(sim.readMemory(path, first + index)));
  return bytesOfWords(words, bigEndian);
}
