import { checkOptions } from "../dsl/caller.js";
import { lowMask } from "./bits.js";
import { LruOrderModel } from "./lru-order.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** The size of a `TaggedTableModel`. One way is a direct-mapped table, and one set a fully associative one. */
export interface TaggedTableModelOptions {
  /** The low bits of a key pick one of 2^setBits sets. */
  readonly setBits: number;
  /** The entries in a set. The default is 1. */
  readonly ways?: number;
  /** The bits just above those that are compared. The default is all the rest of 32; with 0, any valid entry matches. */
  readonly tagBits?: number;
}

/** The tags of a set-associative table, empty at first. It deals in slot numbers: keep the fields in arrays of `slots`. */
export class TaggedTableModel {
  /** How many entries there are, in all the sets. */
  readonly slots: number;
  private readonly ways: number;
  private readonly setMask: number;
  /** Covers the set and the tag, so that a key is compared without a shift. */
  private readonly keyMask: number;
  private readonly keys: Int32Array;
  private readonly valid: Uint8Array;
  /** One way leaves nothing to choose. */
  private readonly order: LruOrderModel | undefined;

  /** It may have up to 2^26 slots. */
  constructor(options: TaggedTableModelOptions) {
    checkOptions(options, ["setBits", "ways", "tagBits"]);
    const { setBits, ways = 1, tagBits = 32 - setBits } = options;
    const sets = 1 << checkSize("TaggedTableModel", "setBits", setBits, 0, MOST_INDEX_BITS);
    this.ways = checkSize("TaggedTableModel", "ways", ways, 1, 2 ** MOST_INDEX_BITS / sets);
    this.keyMask = lowMask(setBits + checkSize("TaggedTableModel", "tagBits", tagBits, 0, 32 - setBits));
    this.setMask = sets - 1;
    this.slots = sets * ways;
    this.keys = new Int32Array(this.slots);
    this.valid = new Uint8Array(this.slots);
    this.order = ways > 1 ? new LruOrderModel(sets, ways) : undefined;
  }

  /** The key's slot, or -1. Looking does not count as a use. */
  find(key: number): number {
    const wanted = key & this.keyMask;
    const first = (key & this.setMask) * this.ways;
    for (let slot = first; slot < first + this.ways; slot++) {
      if (this.keys[slot] === wanted && this.valid[slot] === 1) return slot;
    }
    return -1;
  }

  /** Gives an absent key the lowest free slot of its set, or else the least recently used. That counts as a use. */
  install(key: number): number {
    const set = key & this.setMask;
    const slot = this.order === undefined ? set : this.order.oldest(set);
    this.keys[slot] = key & this.keyMask;
    this.valid[slot] = 1;
    this.touch(slot);
    return slot;
  }

  /** Makes an occupied slot the most recently used of its set. */
  touch(slot: number): void {
    this.order?.touch(slot);
  }

  /** Frees a slot. */
  release(slot: number): void {
    this.valid[slot] = 0;
    this.order?.forget(slot);
  }
}
