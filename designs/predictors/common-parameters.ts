import type { DerivedNumber, ParameterSpec, ParameterSpecs } from "latchwork";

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

/** A bound or a default that follows from earlier parameters. */
export const derived = <Earlier = Readonly<Record<string, number>>>(
  formula: string,
  value: (earlier: Earlier) => number,
): DerivedNumber => ({ formula, value: (earlier) => value(earlier as Earlier) });

/** The value predictors' gshare has a short history, at the bottom of its index. */
export const shortHistory = {
  summary: "the length of gshare's history",
  default: derived("min(8, indexBits)", ({ indexBits }) => Math.min(8, indexBits)),
  min: 0,
  max: "indexBits",
} as const satisfies ParameterSpec;

/** For the predictors of values, paths and confidence, whose papers do not say. */
export const counterInit = {
  summary: "where the two-bit counters of direction start; 2 and 3 predict taken",
  default: 1,
  min: 0,
  max: 3,
} as const satisfies ParameterSpec;

export const valueBits = {
  summary: "V: values wrap at this width",
  default: 32,
  min: 2,
  max: 32,
} as const satisfies ParameterSpec;

const wholeValueTag = derived("32 - valueIndexBits", ({ valueIndexBits }) => 32 - valueIndexBits);

export const valueTagBits = {
  summary: "the address bits in a value table's tags; 0 is none",
  default: wholeValueTag,
  min: 0,
  max: wholeValueTag,
} as const satisfies ParameterSpec;
