import type { ParametersOf, ParameterSpecs } from "latchwork";
import { derived } from "../common-parameters.js";

const gshareBits = derived("indexBits + 1", ({ indexBits }) => indexBits + 1);

export const parameters = {
  indexBits: {
    summary: "n: the bimodal table and the chooser have 2^n counters, and gshare twice as many",
    default: 12,
    min: 1,
    max: 23,
  },
  historyBits: { summary: "the length of gshare's history", default: gshareBits, min: 0, max: gshareBits },
} as const satisfies ParameterSpecs;

export type CombiningParameters = ParametersOf<typeof parameters>;
