/** Ones in the low `bits` bits, for 0 to 32 of them. All 32 make -1, as in an `Int32Array`. */
export function lowMask(bits: number): number {
  return (2 ** bits - 1) | 0;
}

/** A history of up to 30 bits after one more outcome, which enters at bit 0. */
export function pushOutcome(history: number, taken: boolean, bits: number): number {
  return ((history << 1) | Number(taken)) & ((1 << bits) - 1);
}

/** How many of the low 32 bits are set. */
export function countOnes(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
