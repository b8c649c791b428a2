import type { ParametersOf, ParameterSpecs } from "latchwork";
import { memoryStages, mipsSizes, type MipsSizes } from "../mips/parameters.js";

export const parameters = {
  ...mipsSizes,
  predictor: {
    summary: "what guesses the way of a conditional branch",
    default: "bimodal",
    choices: ["notTaken", "taken", "bimodal", "gshare", "bimode"],
  },
  indexBits: {
    summary: "each of the predictor's tables has 2^indexBits counters",
    default: 10,
    min: 1,
    max: 20,
    needs: { predictor: ["bimodal", "gshare", "bimode"] },
  },
  historyBits: {
    summary: "the length of the predictor's global history",
    default: "indexBits",
    min: 0,
    max: "indexBits",
    needs: { predictor: ["gshare", "bimode"] },
  },
} as const satisfies ParameterSpecs;

export type AgiParameters = ParametersOf<typeof parameters>;

/** Those between RD and WB. */
export const agiStages = ({ cacheCycles }: MipsSizes): string[] => ["AD", ...memoryStages(cacheCycles - 1), "EXMEM"];
