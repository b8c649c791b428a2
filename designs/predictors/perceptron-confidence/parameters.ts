import type { ParametersOf, ParameterSpecs } from "latchwork";
import { derived } from "../common-parameters.js";
import { baseParameters, gatingParameters } from "../confidence/parameters.js";

const LARGEST_SUM = 4095;

export const parameters = {
  training: {
    summary: "whether it learns correct against incorrect, or taken against not taken",
    default: "cic",
    choices: ["cic", "tnt"],
  },
  rows: { summary: "P: how many perceptrons; any number", default: 128, min: 1, max: 4096 },
  weightBits: { summary: "W: the width of a signed weight", default: 8, min: 2, max: 12 },
  historyBits: { summary: "H: the length of the global history", default: 32, min: 1, max: 64 },
  trainingThreshold: {
    summary: "T: a row is trained while |y| is no larger",
    default: derived("floor(1.93 * historyBits + 14)", ({ historyBits }) => Math.floor((193 * historyBits) / 100) + 14),
    min: 0,
    max: LARGEST_SUM,
  },
  threshold: {
    summary: "λ: confidence is low when y is above it, or for tnt when |y| is below it",
    default: derived<{ training: string; trainingThreshold: number }>(
      "0, or half of trainingThreshold for tnt",
      ({ training, trainingThreshold }) => (training === "tnt" ? trainingThreshold >> 1 : 0),
    ),
    min: derived<{ training: string }>("-4095, or 0 for tnt", ({ training }) =>
      training === "tnt" ? 0 : -LARGEST_SUM,
    ),
    max: LARGEST_SUM,
  },
  reversal: {
    summary: "whether the most doubted predictions are reversed",
    needs: { training: ["cic"] },
    default: false,
    choices: [true, false],
  },
  reverseAbove: {
    summary: "a prediction is reversed when y is above this",
    needs: { reversal: [true] },
    default: derived("max(0, threshold)", ({ threshold }) => Math.max(0, threshold)),
    min: "threshold",
    max: LARGEST_SUM,
  },
  ...baseParameters,
  ...gatingParameters,
} as const satisfies ParameterSpecs;

export type PerceptronParameters = ParametersOf<typeof parameters>;
