import type { ParametersOf, ParameterSpecs } from "latchwork";
import { parameters as bpvpParameters } from "../bpvp/parameters.js";

export const parameters = {
  ...bpvpParameters,
  reversalSetBits: { summary: "the reversal table has 2^reversalSetBits sets", default: 10, min: 1, max: 18 },
  reversalWays: { summary: "the entries in each of its sets", default: 8, min: 1, max: 16 },
  reversalTagBits: { summary: "the width of its tags", default: 13, min: 5, max: 14 },
  pathBits: {
    summary: "the length of the path history, which takes 2 bits from each transfer",
    default: 16,
    min: 0,
    max: 32,
  },
  reverseConfident: {
    summary: "whether branches with confident guesses also use and train the reversal table",
    default: false,
    choices: [true, false],
  },
  firstCount: { summary: "a new entry's counter; 4 and above reverse", default: 4, min: 1, max: 7 },
} as const satisfies ParameterSpecs;

export type BpruParameters = ParametersOf<typeof parameters>;
