import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  indexBits: { summary: "n: each direction bank has 2^n counters", default: 12, min: 1, max: 24 },
  choiceBits: { summary: "s: the choice table has 2^s counters", default: "indexBits", min: 1, max: 24 },
  historyBits: { summary: "m: the length of the global history", default: "indexBits", min: 0, max: "indexBits" },
  choiceUpdate: {
    summary: "whether a wrong choice is left alone when its bank predicted rightly",
    default: "partial",
    choices: ["partial", "always"],
  },
} as const satisfies ParameterSpecs;

export type BimodeParameters = ParametersOf<typeof parameters>;
