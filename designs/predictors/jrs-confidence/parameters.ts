import type { ParametersOf, ParameterSpecs } from "latchwork";
import { derived } from "../common-parameters.js";
import { baseParameters, gatingParameters } from "../confidence/parameters.js";

const withCounters = { scheme: ["enhanced", "plain"] } as const;
const fullCount = derived("2^counterBits - 1", ({ counterBits }) => 2 ** counterBits - 1);

export const parameters = {
  scheme: {
    summary: "JRS with or without the prediction in its index, Smith's weak counters, or Tyson's patterns",
    default: "enhanced",
    choices: ["enhanced", "plain", "smith", "tyson"],
  },
  indexBits: {
    summary: "the table has 2^indexBits counters, or local histories",
    needs: { scheme: ["enhanced", "plain", "tyson"] },
    default: 13,
    min: 1,
    max: 24,
  },
  historyBits: {
    summary: "the length of the global history",
    needs: withCounters,
    default: "indexBits",
    min: 0,
    max: "indexBits",
  },
  counterBits: { summary: "the width of a resetting counter", needs: withCounters, default: 4, min: 1, max: 8 },
  threshold: {
    summary: "λ: the least count that has high confidence",
    needs: withCounters,
    default: fullCount,
    min: 1,
    max: fullCount,
  },
  reverseBelow: {
    summary: "a prediction with a lower count is reversed; 0 is never",
    needs: withCounters,
    default: 0,
    min: 0,
    max: "threshold",
  },
  patternBits: { summary: "the length of a local history", needs: { scheme: ["tyson"] }, default: 8, min: 3, max: 16 },
  patternMisses: {
    summary: "how many not-taken outcomes a trusted, mostly taken history may have",
    needs: { scheme: ["tyson"] },
    default: 1,
    min: 0,
    // One more would trust every history.
    max: derived("patternBits - 2", ({ patternBits }) => patternBits - 2),
  },
  ...baseParameters,
  ...gatingParameters,
} as const satisfies ParameterSpecs;

export type JrsParameters = ParametersOf<typeof parameters>;
