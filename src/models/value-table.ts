import { valueTableDefaults, type ValueTableOptions } from "../parts/predictors/value-table.js";
import { lowMask } from "./bits.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";
import { TaggedTableModel } from "./tagged-table.js";
import { TwoLevelEntries, VALUE_SLOTS } from "./two-level-entries.js";
import { StrideEntries, type ValueEntries } from "./value-entries.js";

/** The two-level kind has several slots to an entry. */
const MOST_ENTRY_BITS = MOST_INDEX_BITS - Math.log2(VALUE_SLOTS);

/** A direct-mapped table that guesses the next value for each key. A key that is absent gets 0, with no confidence. */
export class ValueTableModel {
  private readonly tags: TaggedTableModel;
  private readonly entries: ValueEntries;
  private readonly valueMask: number;
  private readonly hasConfidence: boolean;

  /** It takes the options of a `ValueTable`. */
  constructor(options: ValueTableOptions) {
    const { kind, indexBits, tagBits, valueBits, hasConfidence } = valueTableDefaults(options);
    checkSize("ValueTableModel", "indexBits", indexBits, 0, MOST_ENTRY_BITS);
    checkSize("ValueTableModel", "tagBits", tagBits, 0, 32 - indexBits);
    this.valueMask = lowMask(checkSize("ValueTableModel", "valueBits", valueBits, 1, 32));
    this.hasConfidence = hasConfidence;
    this.tags = new TaggedTableModel({ setBits: indexBits, tagBits });
    const { slots } = this.tags;
    this.entries = kind === "two-level" ? new TwoLevelEntries(slots) : new StrideEntries(kind, slots, this.valueMask);
  }

  /** The guess: an unsigned number of `valueBits` bits. */
  predict(key: number): number {
    const entry = this.tags.find(key);
    return entry < 0 ? 0 : (this.entries.guess(entry) & this.valueMask) >>> 0;
  }

  /** The right guesses in a row, up to 15. For the two-level kind, the counter behind the guess, up to 12. */
  confidence(key: number): number {
    const entry = this.tags.find(key);
    return entry < 0 || !this.hasConfidence ? 0 : this.entries.confidence(entry);
  }

  /** Keeps the low `valueBits` bits of `value`. An absent key takes its entry over. */
  train(key: number, value: number): void {
    const entry = this.tags.find(key);
    if (entry < 0) this.entries.install(this.tags.install(key), value & this.valueMask);
    else this.entries.learn(entry, value & this.valueMask);
  }
}
