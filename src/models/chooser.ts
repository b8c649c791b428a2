import type { CounterTableOptions } from "../parts/predictors/counter-table.js";
import { CounterTableModel } from "./counter-table.js";

/** Counters that learn which of two predictors to believe. The upper half, where they start unless told, is the second. */
export class ChooserModel {
  private readonly counters: CounterTableModel;

  /** It takes the options of a `Chooser`. */
  constructor(options: CounterTableOptions) {
    this.counters = new CounterTableModel(options);
  }

  /** Whether it believes the second. Only the low `indexBits` bits of an index count. */
  picksSecond(index: number): boolean {
    return this.counters.predicts(index);
  }

  /** Moves only when exactly one was right, and towards that one. */
  train(index: number, firstWasRight: boolean, secondWasRight: boolean): void {
    if (firstWasRight !== secondWasRight) this.counters.train(index, secondWasRight);
  }
}
