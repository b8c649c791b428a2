import type { Random } from "latchwork";

export function countOnes(value: bigint): number {
  let count = 0;
  for (let rest = value; rest !== 0n; rest >>= 32n)
    for (let bits = Number(rest & 0xffffffffn); bits !== 0; bits &= bits - 1) count++;
  return count;
}

/** Whether a word is mostly runs of equal bits, as it becomes after a few ANDs, ORs, shifts or byte loads. */
export const isDull = (value: bigint, width: number): boolean => countOnes(value ^ (value >> 1n)) <= width / 4;

/**
 * The bits in which two related operands differ. Few make a comparator look far down, and a subtraction's carry run far.
 * Nearly all do the same for an addition.
 */
export function difference(random: Random, width: number): bigint {
  const [high, other] = [random.below(width), random.below(width)];
  const [bit, otherBit] = [1n << BigInt(high), 1n << BigInt(other)];
  const between = bit > otherBit ? bit - otherBit : otherBit - bit;
  const noise = random.bits(width);
  const few = random.pick([0n, bit, bit, bit, bit, bit | otherBit, bit | (noise % bit), noise & ~between]);
  return random.chance(0.3) ? BigInt.asUintN(width, ~few) : few;
}

/** Anywhere in the code, but often just before a long carry, or the end where it wraps round. */
export function randomCodeAddress(random: Random, codeBits: number): number {
  const anywhere = random.below(2 ** codeBits);
  if (random.chance(0.6)) return anywhere;
  return Math.max(0, (anywhere | (2 ** (1 + random.below(codeBits)) - 1)) - random.below(4));
}
