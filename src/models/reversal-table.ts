import { checkOptions } from "../dsl/caller.js";
import type { ReversalTableOptions } from "../parts/predictors/reversal-table.js";
import { lowMask } from "./bits.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** Those of a `ReversalTable`'s options that a model needs, since its caller keeps the path and cuts the values. */
export type ReversalTableModelOptions = Omit<ReversalTableOptions, "pathBits" | "valueBits">;

/** Counters have three bits, and the top one reverses. */
const [LEAST_REVERSING, FULL_COUNT] = [4, 7];
const VALUE_ROTATION = 5;

/**
 * Learns the situations in which another predictor is usually wrong. A situation is a key from `keyOf`.
 * Entries have no valid bits, so a key whose tag is 0 hits in a table that was never written.
 */
export class ReversalTableModel {
  private readonly setBits: number;
  private readonly ways: number;
  private readonly keyBits: number;
  private readonly keyMask: number;
  private readonly firstCount: number;
  private readonly tags: Int32Array;
  private readonly counters: Uint8Array;

  /** A set and a tag have at most 32 bits together. */
  constructor(options: ReversalTableModelOptions) {
    checkOptions(options, ["setBits", "ways", "tagBits", "firstCount"]);
    const { setBits, ways = 8, tagBits = 13, firstCount = LEAST_REVERSING } = options;
    this.setBits = checkSize("ReversalTableModel", "setBits", setBits, 0, MOST_INDEX_BITS);
    this.ways = checkSize("ReversalTableModel", "ways", ways, 1, 2 ** (MOST_INDEX_BITS - setBits));
    this.keyBits = setBits + checkSize("ReversalTableModel", "tagBits", tagBits, 1, 32 - setBits);
    this.keyMask = lowMask(this.keyBits);
    this.firstCount = checkSize("ReversalTableModel", "firstCount", firstCount, 1, FULL_COUNT);
    this.tags = new Int32Array(ways << setBits);
    this.counters = new Uint8Array(ways << setBits);
  }

  /** Hashes the address that produced a branch's input, the guess at that input, and the path to the branch. */
  keyOf(producer: number, value: number, path: number): number {
    const { keyBits } = this;
    const folded = this.fold(value);
    const turn = VALUE_ROTATION % keyBits;
    const rotated = (folded << turn) | (folded >>> (keyBits - turn));
    return ((this.fold(producer ^ path) ^ rotated) & this.keyMask) >>> 0;
  }

  /** Whether to predict the opposite of the other predictor. */
  reverses(key: number): boolean {
    const slot = this.find(key);
    return slot >= 0 && this.counters[slot] >= LEAST_REVERSING;
  }

  /** `wasWrong` is said of the prediction before any reversal. Only a wrong one earns a new entry. */
  train(key: number, wasWrong: boolean): void {
    const { counters } = this;
    const slot = this.find(key);
    if (slot >= 0)
      counters[slot] = wasWrong ? Math.min(counters[slot] + 1, FULL_COUNT) : Math.max(counters[slot] - 1, 0);
    else if (wasWrong) {
      const victim = this.weakest(key);
      this.tags[victim] = this.tagOf(key);
      counters[victim] = this.firstCount;
    }
  }

  private fold(word: number): number {
    let folded = 0;
    for (let shift = 0; shift < 32; shift += this.keyBits) folded ^= word >>> shift;
    return folded & this.keyMask;
  }

  private tagOf(key: number): number {
    return ((key & this.keyMask) >>> this.setBits) | 0;
  }

  private firstSlotOf(key: number): number {
    return (key & ((1 << this.setBits) - 1)) * this.ways;
  }

  /** The lowest slot with the key's tag, or -1. */
  private find(key: number): number {
    const first = this.firstSlotOf(key);
    const tag = this.tagOf(key);
    for (let slot = first; slot < first + this.ways; slot++) if (this.tags[slot] === tag) return slot;
    return -1;
  }

  /** The slot of the key's set with the lowest counter, and of equals the lowest. */
  private weakest(key: number): number {
    const first = this.firstSlotOf(key);
    let weakest = first;
    for (let slot = first + 1; slot < first + this.ways; slot++) {
      if (this.counters[slot] < this.counters[weakest]) weakest = slot;
    }
    return weakest;
  }
}
