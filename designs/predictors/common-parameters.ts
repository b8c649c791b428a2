import type { DerivedNumber, ParameterSpec, ParameterSpecs } from "latchwork";

/** The widths of an address and of a register's number in a trace. */
export const [PC_BITS, REGISTER_BITS] = [32, 7];

/** A bound or a default that follows from earlier parameters. */
export const derived = <Earlier = Readonly<Record<string, number>>>(
  formula: string,
  value: (earlier: Earlier) => number,
): DerivedNumber => ({ formula, value: (earlier) => value(earlier as Earlier) });

/** The width of a tag, which is at most and by default all the address above an index. */
export function tagWidth(indexParameter: string): { readonly default: DerivedNumber; readonly max: DerivedNumber } {
  const rest = derived(`${PC_BITS} - ${indexParameter}`, (earlier) => PC_BITS - earlier[indexParameter]);
  return { default: rest, max: rest };
}

/** The sizes of a gshare, alone or inside a larger predictor. */
export const gshareSizes = {
  indexBits: { summary: "n: the table has 2^n counters", default: 12, min: 1, max: 24 },
  historyBits: { summary: "m: the length of the global history", default: "indexBits", min: 0, max: "indexBits" },
} as const satisfies ParameterSpecs;

/** A direct-mapped branch target buffer, to whose entries a predictor adds some bits. */
export const btbSizes = {
  btbBits: { summary: "the branch target buffer has 2^btbBits entries", default: 10, min: 1, max: 24 },
  tagBits: { summary: "the address bits in a tag; 0 is no tags", min: 0, ...tagWidth("btbBits") },
} as const satisfies ParameterSpecs;

/** A history that is shorter than a large index unless told otherwise. */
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

export const valueTagBits = {
  summary: "the address bits in a value table's tags; 0 is none",
  min: 0,
  ...tagWidth("valueIndexBits"),
} as const satisfies ParameterSpec;

export const registerBits = {
  summary: "it follows 2^registerBits registers",
  default: 6,
  min: 1,
  max: REGISTER_BITS,
} as const satisfies ParameterSpec;
