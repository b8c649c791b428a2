import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  indexBits: { summary: "n: gshare has 2^n counters", default: 12, min: 1, max: 24 },
  historyBits: { summary: "m: the length of the global history", default: "indexBits", min: 1, max: "indexBits" },
  choiceBits: {
    summary: "s: the chooser has 2^s counters, indexed by the newest global outcomes",
    default: "historyBits",
    min: 1,
    max: "historyBits",
  },
  localHistoryBits: { summary: "h: the length of a local history; PAg has 2^h counters", default: 10, min: 1, max: 24 },
  historyTableBits: { summary: "b: there are 2^b local histories", default: 10, min: 1, max: 20 },
} as const satisfies ParameterSpecs;

export type TournamentParameters = ParametersOf<typeof parameters>;
