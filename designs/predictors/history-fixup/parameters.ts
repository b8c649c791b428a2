import type { ParametersOf, ParameterSpecs } from "latchwork";
import { shortHistory } from "../common-parameters.js";

/** `commit` shifts the history only at commit, and `none` shifts it at fetch and never repairs it. */
const GLOBAL = ["G1", "G2", "G3", "G4", "global-commit", "global-none"] as const;
const LOCAL = ["L1", "L2", "L3", "L4", "local-commit", "local-none"] as const;

export type GlobalScheme = (typeof GLOBAL)[number];
export type LocalScheme = (typeof LOCAL)[number];

export const isLocal = (scheme: string): scheme is LocalScheme => LOCAL.includes(scheme as LocalScheme);

export const parameters = {
  scheme: {
    summary: "how the history is kept: gshare's under G and global, and PAs's under L and local",
    default: "G1",
    choices: [...GLOBAL, ...LOCAL],
  },
  indexBits: { summary: "n: the table has 2^n counters", default: 12, min: 1, max: 24 },
  historyBits: { ...shortHistory, summary: "the length of a history", min: 1 },
  inFlight: { summary: "Q: the most branches between fetch and commit", default: 8, min: 1, max: 64 },
  historyTableBits: {
    summary: "b: there are 2^b local histories",
    default: 6,
    min: 1,
    max: 14,
    needs: { scheme: LOCAL },
  },
  pendingBits: {
    summary: "w: the predictions that a row of the future file holds",
    default: 4,
    min: 1,
    max: 16,
    needs: { scheme: ["L3"] },
  },
} as const satisfies ParameterSpecs;

export type HistoryFixupParameters = ParametersOf<typeof parameters>;
