import type { Model } from "latchwork";
import type { CsaMultiplierParameters } from "./parameters.js";

/** The paper's Table 1: the multiples of the multiplicand that each group of four bits selects. */
// prettier-ignore
const MULTIPLES: readonly (readonly number[])[] = [
  [], [1], [2], [4, -1], [4], [4, 1], [8, -2], [8, -1],
  [8], [8, 1], [8, 2], [16, -4, -1], [16, -4], [16, -4, 1], [16, -2], [16, -1],
];

type Pair = readonly [sum: bigint, carries: bigint];
const EMPTY: Pair = [0n, 0n];

/** It works out a whole multiplication at its start. The finished product is plain multiplication. */
export function csaMultiplierModel({ width, bitsPerCycle }: CsaMultiplierParameters): Model {
  const wrap = (value: bigint): bigint => BigInt.asUintN(2 * width, value);
  const clocks = Math.ceil(width / bitsPerCycle) + (bitsPerCycle === 4 ? 3 : 5);

  /** The carries are whatever of the total the sum without carries leaves over. */
  const compress = (a: bigint = 0n, b: bigint = 0n, c: bigint = 0n): Pair => [
    wrap(a ^ b ^ c),
    wrap(a + b + c - (a ^ b ^ c)),
  ];

  /** What the last adder holds after each clock, from the start, for ever. */
  function* accumulate(multiplicand: bigint, multiplier: bigint): Generator<Pair, never> {
    const group = (at: number): Pair => {
      const [digit, weight] = [Number((multiplier >> BigInt(4 * at)) % 16n), 16n ** BigInt(at)];
      return compress(...MULTIPLES[digit].map((multiple) => BigInt(multiple) * multiplicand * weight));
    };
    const twoGroups = (at: number): Pair => {
      const [low, high] = [group(2 * at), group(2 * at + 1)];
      return compress(...compress(...low, high[0]), high[1]);
    };
    const [feed, feedClocks] = bitsPerCycle === 4 ? [group, 1] : [twoGroups, 3];
    let [middle, last] = [EMPTY, EMPTY];
    for (let clock = 0; ; clock++) {
      yield last;
      const at = clock - feedClocks;
      last = compress(middle[0], ...last);
      middle = compress(...(at >= 0 && at * bitsPerCycle < width ? feed(at) : EMPTY), middle[1]);
    }
  }

  return () => {
    let job = { pairs: accumulate(0n, 0n), product: 0n, clocksLeft: Infinity };
    return ({ start, multiplicand, multiplier }) => {
      const [partialSum, savedCarries] = job.pairs.next().value;
      const done = job.clocksLeft-- <= 0;
      const outputs = { partialSum, savedCarries, done, product: done ? job.product : wrap(partialSum + savedCarries) };
      if (start === 1n)
        job = { pairs: accumulate(multiplicand, multiplier), product: multiplicand * multiplier, clocksLeft: clocks };
      return outputs;
    };
  };
}
