import { Random } from "latchwork";

/** Numbers are fixed point, with 12 bits of fraction. */
export const [FRACTION_BITS, ONE, WEIGHT_BITS] = [12, 4096, 16];

export const learningRate = (tenths: number): number => Math.round((tenths * ONE) / 10);

/** The logistic function in the middle of each sixteenth from -8 to 8, short of 1. */
export const LOGISTIC: readonly number[] = Array.from({ length: 256 }, (_, step) =>
  Math.min(ONE - 1, Math.round(ONE / (1 + Math.exp((127.5 - step) / 16)))),
);

export interface Weights {
  /** For each hidden unit, a weight for each input. */
  readonly hidden: number[][];
  /** For last, stride and context, a weight for each hidden unit. */
  readonly output: number[][];
}

/** Between 0.3 and 0.7, and the same for every register. */
export function firstWeights(inputs: number, seed: number): Weights {
  const random = new Random(seed);
  const [least, most] = [0.3, 0.7].map((weight) => Math.round(weight * ONE));
  const layer = (units: number, each: number): number[][] =>
    Array.from({ length: units }, () => Array.from({ length: each }, () => least + random.below(most - least + 1)));
  return { hidden: layer(inputs + 1, inputs), output: layer(3, inputs + 1) };
}
