import { checkOptions } from "../dsl/caller.js";
import type { BranchBatch } from "../formats/trace/decoder.js";
import { GSHARE_OPTIONS, type GshareOptions } from "../parts/predictors/gshare.js";
import type { Explanation, PredictorModel } from "../testing/predictors/model.js";
import { CounterTableModel } from "./counter-table.js";
import { GshareIndexModel } from "./gshare-index.js";
import { runInKernel } from "./gshare-kernel.js";
import { HistoryRegisterModel } from "./history-register.js";

/** Counters under a global history: a predictor by itself, and a component of many others. */
export class GshareModel implements PredictorModel {
  /** Its global history, for a predictor that shares it or shifts it without training. */
  declare readonly history: HistoryRegisterModel;
  // Only declared, and so never undefined, which spares the hot loop three checks.
  declare private readonly index: GshareIndexModel;
  declare private readonly counters: CounterTableModel;

  /** It takes the options of a `gshareTable`. */
  constructor(options: GshareOptions) {
    checkOptions(options, GSHARE_OPTIONS);
    const { historyBits, historyShift, historyAlign, ...counters } = options;
    this.index = new GshareIndexModel(counters.indexBits, historyBits, historyAlign);
    this.history = new HistoryRegisterModel(historyBits, historyShift);
    this.counters = new CounterTableModel(counters);
  }

  /** True is taken. */
  predict(pc: number): boolean {
    return this.counters.predicts(this.index.of(pc, this.history.value));
  }

  /** The value of the counter that gives the prediction. */
  counter(pc: number): number {
    return this.counters.read(this.index.of(pc, this.history.value));
  }

  /** Trains the counter, then shifts the outcome into the history. */
  update(pc: number, taken: boolean): void {
    this.counters.train(this.index.of(pc, this.history.value), taken);
    this.history.push(taken);
  }

  /** Runs a whole batch in WebAssembly, where that pays. */
  run(batch: BranchBatch, predictions: Uint8Array): number | undefined {
    // A subclass may predict or train in its own way.
    if (this.predict !== GshareModel.prototype.predict || this.update !== GshareModel.prototype.update)
      return undefined;
    const { history, index, counters } = this;
    const state = {
      ...{ counters: counters.values, counterBits: counters.counterBits, alignment: index.shift },
      ...{ history: history.value, historyMask: history.mask, newestBit: history.newestBit },
    };
    const misses = runInKernel(state, batch, predictions);
    history.value = state.history;
    return misses;
  }

  /** Names the counter, for the analyses. */
  explain(pc: number): Explanation {
    return { counter: this.counters.counterAt(this.index.of(pc, this.history.value)) };
  }
}
