import { LatchworkError, type ParametersOf, type ParameterSpecs } from "latchwork";
import { derived, REGISTER_BITS, valueBits } from "../common-parameters.js";

const LAST_REGISTER = 2 ** REGISTER_BITS - 1;
const FORM = "numbers and ranges, such as 1,22,29..31";

/** Rising, and each once. */
export function registersIn(list: string): number[] {
  const registers = list.split(",").flatMap((item) => {
    const [, first, last = first] = /^\s*(\d+)(?:\.\.(\d+))?\s*$/.exec(item) ?? [];
    if (!(Number(first) <= Number(last) && Number(last) <= LAST_REGISTER))
      throw new LatchworkError(`"${item.trim()}" is not a register from 0 to ${LAST_REGISTER}, or a range of them`);
    return Array.from({ length: Number(last) - Number(first) + 1 }, (_, step) => Number(first) + step);
  });
  return [...new Set(registers)].sort((a, b) => a - b);
}

const withContext = { scheme: ["heuristic", "automaton", "neural", "fixed", "context"] } as const;

const mostHits = derived<{ scheme: string; historyBits: number }>(
  "historyBits, or 3 for the automaton",
  ({ scheme, historyBits }) => (scheme === "automaton" ? 3 : historyBits),
);

export const parameters = {
  scheme: {
    summary: "what picks among the three components; fixed is context before stride, and the last three stand alone",
    default: "heuristic",
    choices: ["heuristic", "automaton", "neural", "fixed", "last", "stride", "context"],
  },
  registers: { summary: "the registers that get a predictor", default: "0..31", form: FORM, check: registersIn },
  valueBits,
  depth: {
    summary: "H: how many past values the context predictor keeps",
    needs: withContext,
    default: 16,
    min: 2,
    max: 32,
  },
  order: {
    summary: "the longest run of newest values that the context predictor looks for",
    needs: withContext,
    default: 3,
    min: 1,
    max: 31,
  },
  historyBits: {
    summary: "k: how many hits and misses of each component are kept",
    needs: { scheme: ["heuristic", "neural"] },
    default: 3,
    min: 1,
    max: derived<{ scheme: string }>("8, or 4 if neural", ({ scheme }) => (scheme === "neural" ? 4 : 8)),
  },
  threshold: {
    summary: "the least count of hits, or state, with which it predicts",
    needs: { scheme: ["heuristic", "automaton"] },
    default: derived("min(2, historyBits)", ({ historyBits }) => Math.min(2, historyBits)),
    min: 0,
    max: mostHits,
  },
  outputTenths: {
    summary: "the network predicts when an output exceeds so many tenths",
    needs: { scheme: ["neural"] },
    default: 1,
    min: 0,
    max: 9,
  },
  rateTenths: {
    summary: "the network's learning rate, in tenths",
    needs: { scheme: ["neural"] },
    default: 3,
    min: 1,
    max: 9,
  },
  seed: { summary: "of the first weights", needs: { scheme: ["neural"] }, default: 1, min: 1, max: 65_535 },
} as const satisfies ParameterSpecs;

export type MetapredictorParameters = ParametersOf<typeof parameters>;
