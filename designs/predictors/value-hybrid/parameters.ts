import type { ParametersOf, ParameterSpecs } from "latchwork";
import { counterInit, derived, shortHistory, valueBits, valueTagBits } from "../common-parameters.js";

const USUAL_THRESHOLDS: Readonly<Record<string, number>> = { last: 3, stride: 8, "two-delta": 8, "two-level": 6 };

export const parameters = {
  selector: {
    summary: "A is indexed by address and asks for confidence; B is indexed by address XOR history",
    default: "B",
    choices: ["A", "B"],
  },
  values: {
    summary: "how an operand is guessed",
    default: "stride",
    choices: ["last", "stride", "two-delta", "two-level"],
  },
  valueIndexBits: { summary: "i: each operand's table has 2^i entries", default: 14, min: 1, max: 20 },
  valueTagBits,
  valueBits,
  threshold: {
    summary: "the least confidence in each operand",
    needs: { selector: ["A"] },
    default: derived<{ values: string }>(
      "3 for last, 6 for two-level, else 8",
      ({ values }) => USUAL_THRESHOLDS[values],
    ),
    min: 0,
    max: 15,
  },
  selectorBits: { summary: "n: the selector has 2^n counters", default: 14, min: 1, max: 24 },
  selectorHistoryBits: {
    summary: "the history in the selector's index",
    needs: { selector: ["B"] },
    default: "selectorBits",
    min: 0,
    max: "selectorBits",
  },
  indexBits: { summary: "gshare has 2^indexBits counters", default: 14, min: 1, max: 24 },
  historyBits: shortHistory,
  counterInit,
  btbSetBits: { summary: "the branch target buffer has 2^btbSetBits sets", default: 10, min: 1, max: 18 },
  btbWays: { summary: "the entries in each of its sets", default: 8, min: 1, max: 16 },
} as const satisfies ParameterSpecs;

export type ValueHybridParameters = ParametersOf<typeof parameters>;
