import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** The order of use within each set of a table. A slot is `set * ways + way`. */
export class LruOrderModel {
  private readonly ways: number;
  /** Doubles count exactly for longer than any trace runs. */
  private readonly lastUse: Float64Array;
  private clock: number = 0;

  /** At first no slot has been used. */
  constructor(sets: number, ways: number) {
    checkSize("LruOrderModel", "sets", sets, 1, 2 ** MOST_INDEX_BITS);
    this.ways = checkSize("LruOrderModel", "ways", ways, 1, Math.floor(2 ** MOST_INDEX_BITS / sets));
    this.lastUse = new Float64Array(sets * ways);
  }

  /** Makes the slot the most recently used of its set. */
  touch(slot: number): void {
    this.lastUse[slot] = ++this.clock;
  }

  /** Makes the slot as if it had never been used. */
  forget(slot: number): void {
    this.lastUse[slot] = 0;
  }

  /** The lowest unused slot of the set, or else its least recently used. */
  oldest(set: number): number {
    const first = set * this.ways;
    let oldest = first;
    for (let slot = first + 1; slot < first + this.ways; slot++) {
      if (this.lastUse[slot] < this.lastUse[oldest]) oldest = slot;
    }
    return oldest;
  }
}
