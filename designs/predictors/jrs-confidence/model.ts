import { CounterTableModel, countOnes, HistoryRegisterModel, HistoryTableModel } from "latchwork/models";
import type { BasePredictor } from "../confidence/base-model.js";
import { ConfidenceModel, DOUBTED, type EstimatorModel, REVERSED, TRUSTED, type Verdict } from "../confidence/model.js";
import type { JrsParameters } from "./parameters.js";

/** Each counter holds how many predictions in a row were right. */
class ResettingCounters implements EstimatorModel {
  private readonly counters: CounterTableModel;
  private readonly history: HistoryRegisterModel;
  private readonly isEnhanced: boolean;
  private readonly threshold: number;
  private readonly reverseBelow: number;

  constructor({ scheme, indexBits, historyBits, counterBits, threshold, reverseBelow }: JrsParameters) {
    this.counters = new CounterTableModel({ indexBits, counterBits, counterInit: 0 });
    this.history = new HistoryRegisterModel(historyBits);
    this.isEnhanced = scheme === "enhanced";
    this.threshold = threshold;
    this.reverseBelow = reverseBelow;
  }

  judge(pc: number, basePrediction: boolean): Verdict {
    const count = this.counters.read(this.indexOf(pc, basePrediction));
    if (count < this.reverseBelow) return REVERSED;
    return count < this.threshold ? DOUBTED : TRUSTED;
  }

  train(pc: number, basePrediction: boolean, taken: boolean): void {
    const index = this.indexOf(pc, basePrediction);
    if (basePrediction === taken) this.counters.train(index, true);
    else this.counters.write(index, 0);
    this.history.push(taken);
  }

  private indexOf(pc: number, basePrediction: boolean): number {
    const { value } = this.history;
    return pc ^ (this.isEnhanced ? (value << 1) | Number(basePrediction) : value);
  }
}

/** Smith's estimator has no state: it doubts the base's own weak counters. */
function weakCounters(base: BasePredictor): EstimatorModel {
  return {
    judge(pc: number): Verdict {
      const counter = base.counter(pc);
      return counter === 1 || counter === 2 ? DOUBTED : TRUSTED;
    },
    train(): void {},
  };
}

/** Tyson's estimator trusts a branch that was never taken of late, or all but `patternMisses` times. */
function localPatterns({ indexBits, patternBits, patternMisses }: JrsParameters): EstimatorModel {
  const histories = new HistoryTableModel({ indexBits, historyBits: patternBits });
  return {
    judge(pc: number): Verdict {
      const timesTaken = countOnes(histories.read(pc));
      return timesTaken === 0 || timesTaken >= patternBits - patternMisses ? TRUSTED : DOUBTED;
    },
    train(pc: number, _basePrediction: boolean, taken: boolean): void {
      histories.push(pc, taken);
    },
  };
}

export class JrsModel extends ConfidenceModel {
  constructor(parameters: JrsParameters) {
    super(parameters, (base) => {
      if (parameters.scheme === "smith") return weakCounters(base);
      return parameters.scheme === "tyson" ? localPatterns(parameters) : new ResettingCounters(parameters);
    });
  }
}
