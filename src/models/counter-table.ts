import type { CounterUse } from "../testing/predictors/model.js";
import { lowMask } from "./bits.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** The form of every counter in a table. */
export interface CounterOptions {
  /** From 1 to 8; 2 unless given. */
  readonly bits?: number;
  /** The weakest value that predicts taken, unless given. */
  readonly initial?: number;
}

/** 2^indexBits saturating counters. Only the low `indexBits` bits of an index count, so an address will do for one. */
export class CounterTableModel {
  // A field that is only declared is never undefined, so the engine can skip checking it at each use.
  declare readonly bits: number;
  declare readonly initial: number;
  declare private readonly mask: number;
  declare private readonly threshold: number;
  /** @internal */ declare readonly values: Uint8Array;

  constructor(indexBits: number, { bits = 2, initial = 2 ** (bits - 1) }: CounterOptions = {}) {
    this.mask = lowMask(checkSize("CounterTableModel", "indexBits", indexBits, 0, MOST_INDEX_BITS));
    this.bits = checkSize("CounterTableModel", "bits", bits, 1, 8);
    this.initial = checkSize("CounterTableModel", "initial", initial, 0, lowMask(bits));
    this.threshold = 1 << (bits - 1);
    this.values = new Uint8Array(this.mask + 1).fill(initial);
  }

  read(index: number): number {
    return this.values[index & this.mask];
  }

  /** Keeps the low `bits` bits of `value`. */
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
    this.values[at] = moved - (moved >> this.bits);
  }

  /** The counter, as a model's `explain` names it. */
  counterAt(index: number): CounterUse {
    return { table: this, index: index & this.mask };
  }
}
