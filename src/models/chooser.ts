import { type CounterOptions, CounterTableModel } from "./counter-table.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** Counters that learn which of two predictors to believe. The upper half, where they start unless told, is the second. */
export class ChooserModel {
  private readonly counters: CounterTableModel;

  constructor(indexBits: number, options?: CounterOptions) {
    this.counters = new CounterTableModel(
      checkSize("ChooserModel", "indexBits", indexBits, 0, MOST_INDEX_BITS),
      options,
    );
  }

  picksSecond(index: number): boolean {
    return this.counters.predicts(index);
  }

  /** Moves only when exactly one was right, and towards that one. */
  train(index: number, firstWasRight: boolean, secondWasRight: boolean): void {
    if (firstWasRight !== secondWasRight) this.counters.train(index, secondWasRight);
  }
}
