import type { ParametersOf, ParameterSpecs } from "latchwork";

/** Those of the add-on itself, which follow its base's. */
export const addOnParameters = {
  missTableWays: { summary: "the ways of the table of miss counters", default: 4, choices: [1, 2, 4, 8] },
  missTableSetBits: { summary: "it has 2^missTableSetBits sets", default: 9, min: 1, max: 20 },
  missCounterBits: {
    summary: "a branch is hard once a miss counter of this width is full",
    default: 4,
    min: 2,
    max: 8,
  },
  hardBranches: { summary: "M: how many branches have a predictor of their own", default: 8, min: 1, max: 64 },
  patternBits: { summary: "L: the length of such a branch's history", default: 9, min: 1, max: 16 },
  failureBits: {
    summary: "it loses its place once a failure counter of this width is full",
    default: 7,
    min: 1,
    max: 8,
  },
} as const satisfies ParameterSpecs;

export type MissBiasParameters = ParametersOf<typeof addOnParameters>;
