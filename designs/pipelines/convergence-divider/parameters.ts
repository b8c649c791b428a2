import type { ParametersOf, ParameterSpecs } from "latchwork";

const log2 = (value: number): number => Math.ceil(Math.log2(value));

export const parameters = {
  width: { summary: "p: the bits in each operand, and after the quotient's point", default: 16, min: 2, max: 64 },
  rounds: {
    summary: "how often both are multiplied; each round doubles the good bits",
    default: { formula: "log2(width)", value: ({ width }): number => log2(width) },
    min: 1,
    max: 8,
  },
  guardBits: {
    summary: "further bits that the products keep",
    default: { formula: "log2(rounds) + 2", value: ({ rounds }): number => log2(rounds) + 2 },
    // With fewer, the errors could carry the largest quotients up to 2, which does not fit.
    min: { formula: "log2(rounds) + 1", value: ({ rounds }): number => log2(rounds) + 1 },
    max: 32,
  },
  segments: { summary: "the cycles that a product takes in the multiplier", default: 3, min: 2, max: 8 },
} as const satisfies ParameterSpecs;

export type ConvergenceDividerParameters = ParametersOf<typeof parameters>;
