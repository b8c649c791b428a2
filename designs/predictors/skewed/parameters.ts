import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  indexBits: { summary: "n: each of the three banks has 2^n counters", default: 12, min: 2, max: 22 },
  historyBits: {
    summary: "r: the length of the global history",
    default: "indexBits",
    min: 0,
    max: { formula: "min(2 * indexBits, 30)", value: ({ indexBits }) => Math.min(30, 2 * indexBits) },
  },
  enhanced: {
    summary: "whether the first bank is indexed by the address alone",
    default: false,
    choices: [false, true],
  },
} as const satisfies ParameterSpecs;

export type SkewedParameters = ParametersOf<typeof parameters>;
