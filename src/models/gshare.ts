import type { BranchBatch } from "../formats/trace/decoder.js";
import type { Explanation, PredictorModel } from "../testing/predictors/model.js";
import { type CounterOptions, CounterTableModel } from "./counter-table.js";
import { GshareIndexModel } from "./gshare-index.js";
import { runInKernel } from "./gshare-kernel.js";
import { HistoryRegisterModel } from "./history-register.js";

export interface GshareOptions extends CounterOptions {
  readonly shift?: "left" | "right";
  readonly align?: "top" | "bottom";
}

/** Counters under a global history: a predictor by itself, and a component of many others. */
export class GshareModel implements PredictorModel {
  // Only declared, and so never undefined, which spares the hot loop three checks.
  declare readonly history: HistoryRegisterModel;
  declare private readonly index: GshareIndexModel;
  declare private readonly counters: CounterTableModel;

  constructor(indexBits: number, historyBits: number, { shift, align, ...counters }: GshareOptions = {}) {
    this.history = new HistoryRegisterModel(historyBits, shift);
    this.index = new GshareIndexModel(indexBits, historyBits, align);
    this.counters = new CounterTableModel(indexBits, counters);
  }

  predict(pc: number): boolean {
    return this.counters.predicts(this.index.of(pc, this.history.value));
  }

  /** The value of the counter that gives the prediction. */
  counter(pc: number): number {
    return this.counters.read(this.index.of(pc, this.history.value));
  }

  update(pc: number, taken: boolean): void {
    this.counters.train(this.index.of(pc, this.history.value), taken);
    this.history.push(taken);
  }

  run(batch: BranchBatch, predictions: Uint8Array): number | undefined {
    // A subclass may predict or train in its own way.
    if (this.predict !== GshareModel.prototype.predict || this.update !== GshareModel.prototype.update)
      return undefined;
    const { history, index, counters } = this;
    const state = {
      ...{ counters: counters.values, counterBits: counters.bits, alignment: index.shift },
      ...{ history: history.value, historyMask: history.mask, newestBit: history.newestBit },
    };
    const misses = runInKernel(state, batch, predictions);
    history.value = state.history;
    return misses;
  }

  explain(pc: number): Explanation {
    return { counter: this.counters.counterAt(this.index.of(pc, this.history.value)) };
  }
}
