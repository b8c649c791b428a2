import { LruOrderModel } from "./lru-order.js";
import type { ValueEntries } from "./value-entries.js";

/** The values that an entry holds. */
export const VALUE_SLOTS: number = 4;
/** One for each history of six slot numbers. */
const ROWS = VALUE_SLOTS ** 6;
const [REWARD, FULL_COUNT] = [3, 12];

/** Entries that hold four values each, and share counters that learn which slot follows each history of slots. */
export class TwoLevelEntries implements ValueEntries {
  private readonly values: Int32Array;
  private readonly order: LruOrderModel;
  private readonly histories: Uint16Array;
  private readonly counters: Uint8Array = new Uint8Array(ROWS * VALUE_SLOTS);

  constructor(entries: number) {
    this.values = new Int32Array(entries * VALUE_SLOTS);
    this.order = new LruOrderModel(entries, VALUE_SLOTS);
    this.histories = new Uint16Array(entries);
  }

  guess(entry: number): number {
    return this.values[entry * VALUE_SLOTS + this.favouriteSlot(entry)];
  }

  confidence(entry: number): number {
    return this.counters[this.histories[entry] * VALUE_SLOTS + this.favouriteSlot(entry)];
  }

  install(entry: number, value: number): void {
    const first = entry * VALUE_SLOTS;
    for (let at = first + 1; at < first + VALUE_SLOTS; at++) {
      this.values[at] = 0;
      this.order.forget(at);
    }
    this.values[first] = value;
    this.order.touch(first);
    this.histories[entry] = 0;
  }

  learn(entry: number, value: number): void {
    const { counters } = this;
    const first = entry * VALUE_SLOTS;
    const slot = this.placeFor(entry, value) - first;
    this.values[first + slot] = value;
    this.order.touch(first + slot);

    const row = this.histories[entry] * VALUE_SLOTS;
    for (let at = row; at < row + VALUE_SLOTS; at++)
      counters[at] = at === row + slot ? Math.min(counters[at] + REWARD, FULL_COUNT) : Math.max(counters[at] - 1, 0);
    this.histories[entry] = (row + slot) % ROWS;
  }

  /** The one with the largest counter, and of equals the lowest. */
  private favouriteSlot(entry: number): number {
    const row = this.histories[entry] * VALUE_SLOTS;
    let favourite = 0;
    for (let slot = 1; slot < VALUE_SLOTS; slot++) {
      if (this.counters[row + slot] > this.counters[row + favourite]) favourite = slot;
    }
    return favourite;
  }

  /** Slots have no valid bits, so one that was never filled holds the value 0. */
  private placeFor(entry: number, value: number): number {
    const first = entry * VALUE_SLOTS;
    for (let at = first; at < first + VALUE_SLOTS; at++) if (this.values[at] === value) return at;
    return this.order.oldest(entry);
  }
}
