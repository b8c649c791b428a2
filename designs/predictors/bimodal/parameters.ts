import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  indexBits: { summary: "n: the table has 2^n counters", default: 12, min: 1, max: 24 },
  counterBits: { summary: "the width of a counter", default: 2, min: 1, max: 8 },
  counterInit: {
    summary: "what every counter holds at power-up",
    default: { formula: "2^(counterBits - 1)", value: ({ counterBits }) => 2 ** (counterBits - 1) },
    min: 0,
    max: { formula: "2^counterBits - 1", value: ({ counterBits }) => 2 ** counterBits - 1 },
  },
} as const satisfies ParameterSpecs;

export type BimodalParameters = ParametersOf<typeof parameters>;
