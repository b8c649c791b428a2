import type { ParametersOf, ParameterSpecs } from "latchwork";
import { counterInit, registerBits, valueBits, valueTagBits } from "../common-parameters.js";

const hybridOnly = { hybrid: [true] } as const;

export const parameters = {
  valueIndexBits: { summary: "the value table has 2^valueIndexBits entries", default: 10, min: 1, max: 20 },
  valueTagBits,
  valueBits,
  threshold: { summary: "the least count that is confident", default: 8, min: 0, max: 15 },
  registerBits,
  compares: {
    summary: "whether a compare's result is worked out from its operands' guesses",
    default: false,
    choices: [true, false],
  },
  hybrid: { summary: "whether a chooser picks between it and a gshare", default: false, choices: [true, false] },
  indexBits: {
    summary: "the gshare and the chooser each have 2^indexBits counters",
    needs: hybridOnly,
    default: 12,
    min: 1,
    max: 24,
  },
  historyBits: {
    summary: "the length of gshare's history",
    needs: hybridOnly,
    default: "indexBits",
    min: 0,
    max: "indexBits",
  },
  counterInit: { ...counterInit, needs: hybridOnly },
} as const satisfies ParameterSpecs;

export type BpvpParameters = ParametersOf<typeof parameters>;
