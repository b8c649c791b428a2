import type { ParametersOf, ParameterSpecs } from "latchwork";
import { counterInit } from "../common-parameters.js";

/** The predictor that an estimator judges. */
export const baseParameters = {
  base: { summary: "the predictor that it judges", default: "combining", choices: ["combining", "gshare", "bimodal"] },
  baseBits: {
    summary: "its tables have 2^baseBits counters, but the bimodal part of combining a quarter of that",
    default: 16,
    min: 3,
    max: 24,
  },
  baseHistoryBits: {
    summary: "the length of its gshare's history",
    needs: { base: ["combining", "gshare"] },
    default: "baseBits",
    min: 0,
    max: "baseBits",
  },
  counterInit,
} as const satisfies ParameterSpecs;

export const gatingParameters = {
  gateAt: {
    summary: "PL: fetch stops with so many low-confidence branches in flight; 0 is no gating",
    default: 0,
    min: 0,
    max: 15,
  },
  fetchWidth: { summary: "F: with gating, the instructions fetched in a cycle", default: 4, min: 1, max: 64 },
  resolveCycles: { summary: "D: with gating, the cycles until a branch resolves", default: 40, min: 1, max: 1000 },
} as const satisfies ParameterSpecs;

export type BaseParameters = ParametersOf<typeof baseParameters>;
export type GatingParameters = ParametersOf<typeof gatingParameters>;
