import type { ParametersOf, ParameterSpecs } from "latchwork";
import { counterInit } from "../common-parameters.js";

export const parameters = {
  scheme: {
    summary: "cached on a global or a local history, or one of the paper's baselines",
    default: "global",
    choices: ["global", "local", "btc", "GAg", "GAs", "GAp", "PAg", "PAs", "PAp"],
  },
  cacheBits: {
    summary: "the prediction cache has E = 2^cacheBits entries, in sets of 4",
    needs: { scheme: ["global", "local"] },
    default: 12,
    min: 3,
    max: 20,
  },
  historyBits: {
    summary: "k: the length of a history",
    needs: { scheme: ["global", "local", "GAg", "GAs", "GAp", "PAg", "PAs", "PAp"] },
    default: 12,
    min: 1,
    max: 32,
  },
  btbBits: { summary: "the branch target cache has 2^btbBits entries, in sets of 4", default: 10, min: 3, max: 16 },
  addressBits: {
    summary: "there are 2^addressBits arrays of counters",
    needs: { scheme: ["GAs", "PAs"] },
    default: 4,
    min: 1,
    max: 16,
  },
  counterInit: { ...counterInit, needs: { scheme: ["GAg", "GAs", "GAp", "PAg", "PAs", "PAp"] } },
  accesses: {
    summary: "with 1, the next prediction is looked up when a branch resolves",
    needs: { scheme: ["local"] },
    default: 1,
    min: 1,
    max: 2,
  },
  targets: {
    summary: "whether it predicts every transfer with its target, or only conditional branches' directions",
    default: false,
    choices: [true, false],
  },
} as const satisfies ParameterSpecs;

export type CachedParameters = ParametersOf<typeof parameters>;

export const hasLocalHistory = ({ scheme }: CachedParameters): boolean => scheme === "local" || scheme.startsWith("PA");

/** How many low bits of the address pick one of a baseline's arrays. */
export function arraySelectBits({ scheme, addressBits, btbBits }: CachedParameters): number {
  if (scheme.endsWith("Ap")) return btbBits;
  return scheme.endsWith("As") ? addressBits : 0;
}
