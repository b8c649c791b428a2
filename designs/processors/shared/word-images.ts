// A data memory is bytes to the assembler, and 32-bit words to a circuit.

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
