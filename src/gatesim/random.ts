import { LatchworkError, showHostValue } from "../netlist/errors.js";

/** To the left, to the right and to the left. */
export const MIX_SHIFTS: readonly number[] = [13, -17, 5];

/** The xorshift step behind random stimulus and signatures. It is fixed, so that other simulators can repeat a run. */
export function mix(value: number): number {
  value ^= value << 13;
  value ^= value >>> 17;
  return value ^ (value << 5);
}

export function checkSeed(seed: number): number {
  if (Number.isInteger(seed) && seed >= 1 && seed <= 0xffffffff) return seed;
  throw new LatchworkError(`the seed must be a whole number from 1 to 4294967295, not ${showHostValue(seed)}`);
}

/** Seeded random numbers for stimulus. A seed always gives the same numbers, and neighbouring seeds are unrelated. */
export class Random {
  /** @internal */ private counter: number;

  /** The seed is a whole number from 1 to 4,294,967,295. */
  constructor(seed: number) {
    this.counter = Math.imul(checkSeed(seed), 0x85ebca6b);
  }

  /** 32 random bits, as a number that is never negative. */
  word(): number {
    let value = (this.counter = (this.counter + 0x9e3779b9) | 0);
    value = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
    value = Math.imul(value ^ (value >>> 15), 0x735a2d97);
    return (value ^ (value >>> 15)) >>> 0;
  }

  /** A whole number from 0 to `limit - 1`, for a limit up to 2³². */
  below(limit: number): number {
    return Math.floor((this.word() / 2 ** 32) * limit);
  }

  /** True with this probability, from 0 to 1. */
  chance(probability: number): boolean {
    return this.word() / 2 ** 32 < probability;
  }

  /** A number of `width` random bits. */
  bits(width: number): bigint {
    let value = 0n;
    for (let filled = 0; filled < width; filled += 32) value = (value << 32n) | BigInt(this.word());
    return BigInt.asUintN(width, value);
  }

  /** One of the choices, each as likely as the others. */
  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}
