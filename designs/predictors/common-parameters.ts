import type { ParameterSpecs } from "latchwork";

/** The sizes of a gshare, alone or inside a larger predictor. */
export const gshareSizes = {
  indexBits: { summary: "n: the table has 2^n counters", default: 12, min: 1, max: 24 },
  historyBits: { summary: "m: the length of the global history", default: "indexBits", min: 0, max: "indexBits" },
} as const satisfies ParameterSpecs;

const wholeTag = {
  formula: "32 - btbBits",
  value: ({ btbBits }: Readonly<Record<string, number>>): number => 32 - btbBits,
};

/** A direct-mapped branch target buffer, to whose entries a predictor adds some bits. */
export const btbSizes = {
  btbBits: { summary: "the branch target buffer has 2^btbBits entries", default: 10, min: 1, max: 24 },
  tagBits: { summary: "the address bits in a tag; 0 is no tags", default: wholeTag, min: 0, max: wholeTag },
} as const satisfies ParameterSpecs;
