import type { Explanation, PredictorModel } from "latchwork";
import { CounterTable, GlobalHistory, GshareIndex } from "latchwork/models";
import type { GshareParameters } from "./parameters.js";

export class GshareModel implements PredictorModel {
  // Only declared, and so never undefined, which spares the hot loop three checks.
  declare readonly history: GlobalHistory;
  declare private readonly index: GshareIndex;
  declare private readonly counters: CounterTable;

  constructor({ indexBits, historyBits, counterBits, counterInit, historyShift, historyAlign }: GshareParameters) {
    this.history = new GlobalHistory(historyBits, historyShift);
    this.index = new GshareIndex(indexBits, historyBits, historyAlign);
    this.counters = new CounterTable(indexBits, { bits: counterBits, initial: counterInit });
  }

  predict(pc: number): boolean {
    return this.counters.predicts(this.index.of(pc, this.history.value));
  }

  update(pc: number, taken: boolean): void {
    this.counters.train(this.index.of(pc, this.history.value), taken);
    this.history.push(taken);
  }

  explain(pc: number): Explanation {
    return { counter: this.counters.counterAt(this.index.of(pc, this.history.value)) };
  }
}

/** Gshare as a component of a larger predictor. */
export function plainGshareModel(indexBits: number, historyBits: number): GshareModel {
  return new GshareModel({
    indexBits,
    historyBits,
    counterBits: 2,
    counterInit: 2,
    historyShift: "left",
    historyAlign: "top",
  });
}
