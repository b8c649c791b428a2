import type { Random } from "latchwork";
import { countOnes } from "latchwork/models";

const POOL_SIZE = 4;

/** Often near a register's value or its inverse, so that comparisons look far down and carries run far. */
export function tellingWord(random: Random, registers: Int32Array): number {
  const [noise, bit, other] = [random.word(), 1 << random.below(32), registers[random.below(32)]];
  return random.pick([noise, noise, noise, noise & ~3, bit, ~bit, bit - 1, other ^ bit, ~other ^ bit, -other]) >>> 0;
}

/** Chooses the parts of random instructions so that they depend on their neighbours. */
export class RandomOperands {
  private readonly pool: number[] = [1, 2, 3, 31];
  private readonly addresses: number[] = [0];

  constructor(
    private readonly random: Random,
    private readonly registers: Int32Array,
  ) {}

  /** Mostly one of a few, which slowly change. */
  register(): number {
    const { random, pool } = this;
    if (random.chance(0.06)) pool[random.below(POOL_SIZE)] = random.below(32);
    return random.chance(0.85) ? random.pick(pool) : random.below(32);
  }

  /** The register whose value differs from that of `index` in the fewest bits. */
  nearest(index: number): number {
    const { registers } = this;
    const distanceOf = (other: number): number =>
      other === index ? Infinity : countOnes(registers[other] ^ registers[index]) || 2;
    const distances = Array.from(registers, (_, other) => distanceOf(other));
    return distances.indexOf(Math.min(...distances));
  }

  /** The pattern of a field of `bits` bits. */
  immediate(bits: number): number {
    const { random } = this;
    const noise = random.word();
    return random.pick([noise, noise, noise, random.below(16) - 8, 1 << random.below(bits)]) & (2 ** bits - 1);
  }

  /** The words from a branch to its target: a short loop, a short skip or anywhere. */
  distance(): number {
    const { random } = this;
    return random.pick([-2 - random.below(6), 2 + random.below(4), 2 + random.below(4), random.word(), random.word()]);
  }

  /** Sixteen bits that take a base register to a multiple of `size`, often in a word that was used lately. */
  offset(base: number, size: number): number {
    const { random, addresses } = this;
    const from = this.registers[base];
    const address = random.chance(0.4) ? random.pick(addresses) ^ random.below(4) : from + this.immediate(16);
    if (addresses.push(address) > POOL_SIZE) addresses.shift();
    return ((address & -size) - from) & 0xffff;
  }
}
