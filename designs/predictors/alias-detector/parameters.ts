import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  indexBits: { summary: "n: the main table has 2^n counters", default: 10, min: 1, max: 24 },
  historyBits: {
    summary: "the global history in the low bits of its index; the rest are address bits",
    default: { formula: "min(8, indexBits)", value: ({ indexBits }) => Math.min(8, indexBits) },
    min: 0,
    max: "indexBits",
  },
  backupBits: { summary: "the backup table has 2^backupBits counters", default: 7, min: 1, max: 24 },
  watched: { summary: "how many contested counters can be listed", default: 32, min: 1, max: 64 },
  counterInit: { summary: "what the counters of both tables hold at power-up", default: 2, min: 1, max: 2 },
} as const satisfies ParameterSpecs;

export type AliasDetectorParameters = ParametersOf<typeof parameters>;
