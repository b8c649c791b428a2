import { type CounterTableOptions, counterTableDefaults } from "../parts/predictors/counter-table.js";
import type { CounterUse } from "../testing/predictors/model.js";
import { lowMask } from "./bits.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** 2^indexBits saturating counters. Only the low `indexBits` bits of an index count, so an address will do for one. */
export class CounterTableModel {
  /** The width of a counter. */
  declare readonly counterBits: number;
  /** What every counter held at first. */
  declare readonly counterInit: number;
  // A field that is only declared is never undefined, so the engine can skip checking it at each use.
  declare private readonly mask: number;
  declare private readonly threshold: number;
  /** @internal */ declare readonly values: Uint8Array;

  /** It takes the options of a `CounterTable`. */
  constructor(options: CounterTableOptions) {
    const { indexBits, counterBits, counterInit } = counterTableDefaults("CounterTableModel", options, 8);
    this.mask = lowMask(checkSize("CounterTableModel", "indexBits", indexBits, 0, MOST_INDEX_BITS));
    this.counterBits = counterBits;
    this.counterInit = counterInit;
    this.threshold = 1 << (counterBits - 1);
    this.values = new Uint8Array(this.mask + 1).fill(counterInit);
  }

  /** The counter's value. */
  read(index: number): number {
    return this.values[index & this.mask];
  }

  /** Keeps the low `counterBits` bits of `value`. */
  write(index: number, value: number): void {
    this.values[index & this.mask] = value & (2 * this.threshold - 1);
  }

  /** Whether the counter is in its upper half. */
  predicts(index: number): boolean {
    return this.values[index & this.mask] >= this.threshold;
  }

  /** One step up or down, short of either end. */
  train(index: number, up: boolean): void {
    const at = index & this.mask;
    // The host cannot predict outcomes either, so nothing here branches. The shift gives -1 below the range and 1 above.
    // `Number(up)` compiles to nothing, where `+up` is several times slower.
    const moved = this.values[at] + 2 * Number(up) - 1;
    this.values[at] = moved - (moved >> this.counterBits);
  }

  /** The counter, as a model's `explain` names it. */
  counterAt(index: number): CounterUse {
    return { table: this, index: index & this.mask };
  }
}
