import type { ParametersOf, ParameterSpecs } from "latchwork";
import { counterInit, derived, registerBits, shortHistory, valueBits } from "../common-parameters.js";

const withGshare = { scheme: ["sniffing", "resolved", "difference"] } as const;

export const parameters = {
  scheme: {
    summary: "the paper's own, ours on resolved operands alone, or one of the two earlier designs that it describes",
    default: "sniffing",
    choices: ["sniffing", "resolved", "precomputed", "difference"],
  },
  entryBits: {
    summary: "the table of branches has 2^entryBits entries",
    default: 4,
    min: 1,
    max: derived<{ scheme: string }>("6 if precomputed, else 16", ({ scheme }) => (scheme === "precomputed" ? 6 : 16)),
  },
  valueBits,
  stepBits: {
    summary: "the width of a signed step",
    needs: { scheme: ["sniffing", "resolved"] },
    default: "valueBits",
    min: 2,
    max: "valueBits",
  },
  registerBits: { ...registerBits, needs: { scheme: ["sniffing", "precomputed"] } },
  distance: {
    summary: "how many records after a write do not see it yet, so it wants a record for every instruction",
    needs: { scheme: ["precomputed"] },
    default: 1,
    min: 0,
    max: 4,
  },
  cacheBits: {
    summary: "the rare-event cache has 2^cacheBits entries",
    needs: { scheme: ["difference"] },
    default: 10,
    min: 1,
    max: 20,
  },
  indexBits: {
    summary: "the conventional predictor is a gshare of 2^indexBits counters",
    needs: withGshare,
    default: 12,
    min: 1,
    max: 24,
  },
  historyBits: { ...shortHistory, needs: withGshare },
  counterInit: { ...counterInit, needs: withGshare },
} as const satisfies ParameterSpecs;

export type BackwardBranchParameters = ParametersOf<typeof parameters>;
