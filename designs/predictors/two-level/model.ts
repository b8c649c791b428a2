import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel, HistoryTableModel } from "latchwork/models";
import type { TwoLevelParameters } from "./parameters.js";

export class TwoLevelModel implements PredictorModel {
  private readonly perAddress: boolean;
  private readonly histories: HistoryTableModel;
  private readonly counters: CounterTableModel;

  constructor({
    scheme,
    historyBits,
    addressBits,
    historyTableBits,
    tagged,
    tagBits,
    resetHistory,
  }: TwoLevelParameters) {
    this.perAddress = scheme === "PAg" || scheme === "PAs";
    // A global history is a table of one entry.
    this.histories = this.perAddress
      ? new HistoryTableModel({ indexBits: historyTableBits, historyBits, tagBits: tagged ? tagBits : 0, resetHistory })
      : new HistoryTableModel({ indexBits: 0, historyBits });
    this.counters = new CounterTableModel({ indexBits: addressBits + historyBits });
  }

  predict(pc: number): boolean {
    return this.counters.predicts(this.indexOf(pc));
  }

  update(pc: number, taken: boolean): void {
    this.counters.train(this.indexOf(pc), taken);
    this.histories.push(pc, taken);
  }

  explain(pc: number): Explanation {
    const counter = this.counters.counterAt(this.indexOf(pc));
    if (!this.perAddress) return { counter };
    return { counter, history: { entry: this.histories.entryOf(pc), bits: this.histories.historyBits } };
  }

  private indexOf(pc: number): number {
    return (pc << this.histories.historyBits) | this.histories.read(pc);
  }
}
