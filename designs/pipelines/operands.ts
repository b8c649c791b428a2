import type { Random } from "latchwork";

/** A random word for stimulus. Half are plain; the others are small, sparse or dense, which tries the long carries. */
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
