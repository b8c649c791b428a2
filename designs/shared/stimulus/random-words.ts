import type { Random } from "latchwork";

/** A signed number of `bits` bits: noise, or one of the patterns that make long carries and sit at limits. */
export function randomValue(random: Random, bits: number = 32): number {
  const bit = 1 << random.below(bits);
  const noise = random.word();
  const pattern = random.pick([0, bit, bit - 1, 1 << (bits - 1), random.below(9), noise | (bit - 1), noise & -bit]);
  const value = random.chance(0.5) ? noise : random.chance(0.5) ? pattern : ~pattern;
  return (value << (32 - bits)) >> (32 - bits);
}

/** A word that differs from another in few bits, as comparisons and subtractions need, or in nearly all, for additions. */
export function relatedWord(random: Random, word: number): number {
  const bit = 1 << random.below(32);
  const few = random.pick([0, bit, bit, bit | (random.word() & (bit - 1))]);
  return random.chance(0.7) ? word ^ few : ~word ^ few;
}

/** An unsigned word of any width. Half are plain; the others are small, sparse or dense, which tries the long carries. */
export function randomOperand(random: Random, width: number): bigint {
  const bits = (): bigint => random.bits(width);
  switch (random.below(8)) {
    case 0:
      return bits() >> BigInt(random.below(width + 1));
    case 1:
      return bits() & bits() & bits();
    case 2:
      return bits() | bits() | bits();
    case 3:
      return BigInt.asUintN(width, random.pick([1n, -1n]) * (1n << BigInt(random.below(width))) - random.bits(1));
    default:
      return bits();
  }
}
