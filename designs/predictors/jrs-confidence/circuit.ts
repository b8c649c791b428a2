import { type Bit, concat, instance, type Module, ram, type UInt } from "latchwork";
import { firstHigh, globalHistory, gshareIndex, HistoryTable, runAfter } from "latchwork/parts";
import { type Estimator, JudgedPredictor } from "../confidence/circuit.js";
import type { JrsParameters } from "./parameters.js";

function resettingCounters(parameters: JrsParameters): Estimator {
  const { scheme, indexBits, historyBits, counterBits, threshold, reverseBelow } = parameters;
  const isEnhanced = scheme === "enhanced";
  return {
    pcBits: indexBits,
    reverses: reverseBelow > 0,
    place({ valid, pc, taken }, { prediction }) {
      // The prediction pushes the oldest outcome out of a full index.
      const usedBits = Math.min(historyBits, indexBits - Number(isEnhanced));
      const history = globalHistory("history", usedBits, { shift: valid, taken });
      const withPrediction = history ? concat(history, prediction) : prediction;
      const index = gshareIndex(pc, isEnhanced ? withPrediction : history, indexBits, "bottom").named("index");
      const runs = ram("runs", counterBits, { depth: 2 ** indexBits, initial: 0 });
      const run = runs.read(index).named("run");
      runs.write(index, runAfter(prediction.eq(taken), run), { enable: valid });
      return { isLow: run.lt(threshold), isReversed: reverseBelow > 0 ? run.lt(reverseBelow) : undefined };
    },
  };
}

const weakCounters: Estimator = {
  pcBits: 0,
  reverses: false,
  place: (_, base) => ({ isLow: base.counter().parity() }),
};

/** Strikes out the lowest one, `most` times, and sees whether any is left. */
function hasMoreOnes(word: UInt, most: number): Bit {
  if (most === 0) return word.any();
  const lowest = concat(...firstHigh(word.bits()).reverse());
  return most === 1 ? word.ne(lowest) : hasMoreOnes(word.xor(lowest), most - 1);
}

function localPatterns({ indexBits, patternBits, patternMisses }: JrsParameters): Estimator {
  return {
    pcBits: indexBits,
    reverses: false,
    place({ valid, pc, taken }) {
      const table = HistoryTable({ indexBits, historyBits: patternBits });
      const { history } = instance("patterns", table, { pc: pc.truncate(indexBits), shift: valid, taken });
      return { isLow: hasMoreOnes(history.not(), patternMisses).and(history.any()) };
    },
  };
}

function estimatorOf(parameters: JrsParameters): Estimator {
  if (parameters.scheme === "smith") return weakCounters;
  return parameters.scheme === "tyson" ? localPatterns(parameters) : resettingCounters(parameters);
}

export const JrsConfidence = (parameters: JrsParameters): Module =>
  JudgedPredictor("JrsConfidence", parameters, estimatorOf(parameters));
