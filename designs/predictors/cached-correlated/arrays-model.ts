import { CounterTableModel, lowMask } from "latchwork/models";

const MOST_DENSE_BITS = 24;

/** A baseline's arrays: the low bits of the address pick one, and the history a counter in it. */
interface CounterArrays {
  predict(pc: number, history: number): boolean;
  train(pc: number, history: number, taken: boolean): void;
}

class DenseArrays implements CounterArrays {
  private readonly counters: CounterTableModel;

  constructor(
    selectBits: number,
    private readonly historyBits: number,
    counterInit: number,
  ) {
    this.counters = new CounterTableModel({ indexBits: selectBits + historyBits, counterInit });
  }

  predict(pc: number, history: number): boolean {
    return this.counters.predicts((pc << this.historyBits) | history);
  }

  train(pc: number, history: number, taken: boolean): void {
    this.counters.train((pc << this.historyBits) | history, taken);
  }
}

const FREE = -1;

/** Only the counters that have been trained, in an open hash table. A long trace can train more than a `Map` holds. */
class SparseArrays implements CounterArrays {
  private readonly selectMask: number;
  private slotBits: number = 8;
  private used: number = 0;
  private arrays: Int32Array = new Int32Array(2 ** this.slotBits).fill(FREE);
  private histories: Int32Array = new Int32Array(2 ** this.slotBits);
  private counters: Uint8Array;

  constructor(
    selectBits: number,
    private readonly counterInit: number,
  ) {
    this.counters = new Uint8Array(2 ** this.slotBits).fill(counterInit);
    this.selectMask = lowMask(selectBits);
  }

  predict(pc: number, history: number): boolean {
    return this.counters[this.slotOf(pc & this.selectMask, history)] >= 2;
  }

  train(pc: number, history: number, taken: boolean): void {
    const array = pc & this.selectMask;
    const slot = this.slotOf(array, history);
    const counter = this.counters[slot];
    this.counters[slot] = taken ? Math.min(counter + 1, 3) : Math.max(counter - 1, 0);
    if (this.arrays[slot] !== FREE) return;
    this.arrays[slot] = array;
    this.histories[slot] = history;
    if (++this.used > 0.7 * this.arrays.length) this.grow();
  }

  /** The counter's slot, or the free one that it would take. */
  private slotOf(array: number, history: number): number {
    const { arrays, histories } = this;
    const mixed = Math.imul(history, 0x85ebca6b) ^ Math.imul(array, 0xc2b2ae35);
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1) >>> (32 - this.slotBits);
    while (arrays[slot] !== FREE && (arrays[slot] !== array || histories[slot] !== history))
      slot = (slot + 1) & (arrays.length - 1);
    return slot;
  }

  private grow(): void {
    const { arrays, histories, counters } = this;
    const slots = 2 ** ++this.slotBits;
    this.arrays = new Int32Array(slots).fill(FREE);
    this.histories = new Int32Array(slots);
    this.counters = new Uint8Array(slots).fill(this.counterInit);
    for (let old = 0; old < arrays.length; old++) {
      if (arrays[old] === FREE) continue;
      const slot = this.slotOf(arrays[old], histories[old]);
      this.arrays[slot] = arrays[old];
      this.histories[slot] = histories[old];
      this.counters[slot] = counters[old];
    }
  }
}

export function counterArrays(selectBits: number, historyBits: number, counterInit: number): CounterArrays {
  const isDense = selectBits + historyBits <= MOST_DENSE_BITS;
  return isDense ? new DenseArrays(selectBits, historyBits, counterInit) : new SparseArrays(selectBits, counterInit);
}
