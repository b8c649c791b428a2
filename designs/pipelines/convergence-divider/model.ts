import type { Model } from "latchwork";
import type { ConvergenceDividerParameters } from "./parameters.js";

interface Division {
  readonly exponent: number;
  readonly byZero: boolean;
  /** Before the first round, and after each. */
  readonly pairs: readonly (readonly [numerator: bigint, denominator: bigint])[];
}

/** It works out every round at the start, in fixed point, and then shows each when it is due. */
export function convergenceDividerModel({ width, rounds, guardBits, segments }: ConvergenceDividerParameters): Model {
  const [guard, one] = [2n ** BigInt(guardBits), 2n ** BigInt(width + guardBits)];

  function scaled(operand: bigint): [value: bigint, doublings: number] {
    let [value, doublings] = [operand * guard, 0];
    for (; value > 0n && 2n * value < one; doublings++) value *= 2n;
    return [value, doublings];
  }

  function divide(dividend: bigint, divisor: bigint): Division {
    const byZero = divisor === 0n;
    const [top, bottom] = [scaled(dividend), scaled(divisor)];
    let [numerator, denominator] = [top[0], bottom[0]];
    const pairs = [[numerator, denominator] as const];
    for (let round = 0; round < rounds; round++) {
      const factor = byZero ? one : 2n * one - denominator;
      [numerator, denominator] = [(numerator * factor) / one, (denominator * factor) / one];
      pairs.push([numerator, denominator]);
    }
    return { exponent: bottom[1] - top[1], byZero, pairs };
  }

  return () => {
    let division: Division = { exponent: 0, byZero: false, pairs: [[0n, 0n]] };
    let clocks = -Infinity;
    const roundsAfter = (time: number): number => Math.max(0, Math.min(rounds, Math.floor(time / segments)));
    return ({ start, dividend, divisor }) => {
      const { exponent, byZero, pairs } = division;
      // The numerator's product is one clock behind the denominator's.
      const [numerator, denominator] = [pairs[roundsAfter(clocks - 1)][0], pairs[roundsAfter(clocks)][1]];
      const done = roundsAfter(clocks++ - 1) === rounds;
      if (start === 1n) [division, clocks] = [divide(dividend, divisor), 0];
      return { done, quotient: numerator / guard, exponent, byZero, numerator, denominator };
    };
  };
}
