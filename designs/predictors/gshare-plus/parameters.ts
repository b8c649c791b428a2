import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  indexBits: { summary: "k: the bias table and the counters have 2^k entries each", default: 14, min: 2, max: 24 },
  historyBits: {
    summary: "m: the length of each of the three histories",
    default: "indexBits",
    min: 1,
    max: "indexBits",
  },
  biasTable: {
    summary: "dual has two indexes; history and simple have four states and one index, with or without the history",
    default: "dual",
    choices: ["dual", "history", "simple"],
  },
  firstShift: {
    summary: "how far up the history lies in the bias table's first index",
    default: 11,
    min: 0,
    max: 24,
    needs: { biasTable: ["dual", "history"] },
  },
  secondShift: { summary: "the same in its second", default: 5, min: 0, max: 24, needs: { biasTable: ["dual"] } },
} as const satisfies ParameterSpecs;

export type GsharePlusParameters = ParametersOf<typeof parameters>;
