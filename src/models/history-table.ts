import { lowMask, pushOutcome } from "./bits.js";
import { checkSize, MOST_HISTORY_BITS, MOST_INDEX_BITS } from "./sizes.js";
import { TaggedTableModel } from "./tagged-table.js";

/** With tags, a branch that takes over an entry starts afresh and does not inherit its history. */
export interface HistoryTags {
  /** The address bits just above the index that are compared. */
  readonly tagBits: number;
  /** The history that it starts with; 0 unless given. */
  readonly reset?: number;
}

/** 2^indexBits histories, picked by the low bits of the address. They start at 0, and the newest outcome is bit 0. */
export class HistoryTableModel {
  readonly bits: number;
  private readonly mask: number;
  private readonly reset: number;
  private readonly values: Int32Array;
  private readonly owners: TaggedTableModel | undefined;

  constructor(indexBits: number, bits: number, tags?: HistoryTags) {
    this.mask = lowMask(checkSize("HistoryTableModel", "indexBits", indexBits, 0, MOST_INDEX_BITS));
    this.bits = checkSize("HistoryTableModel", "bits", bits, 0, MOST_HISTORY_BITS);
    this.reset = checkSize("HistoryTableModel", "reset", tags?.reset ?? 0, 0, lowMask(bits));
    this.values = new Int32Array(this.mask + 1);
    this.owners =
      tags &&
      new TaggedTableModel({
        setBits: indexBits,
        tagBits: checkSize("HistoryTableModel", "tagBits", tags.tagBits, 0, 32 - indexBits),
      });
  }

  get entries(): number {
    return this.values.length;
  }

  entryOf(pc: number): number {
    return pc & this.mask;
  }

  read(pc: number): number {
    return this.owners !== undefined && this.owners.find(pc) < 0 ? this.reset : this.values[pc & this.mask];
  }

  /** Keeps the low `bits` bits of `history`. The branch takes the entry over. */
  write(pc: number, history: number): void {
    this.owners?.install(pc);
    this.values[pc & this.mask] = history & ((1 << this.bits) - 1);
  }

  push(pc: number, taken: boolean): void {
    this.write(pc, pushOutcome(this.read(pc), taken, this.bits));
  }
}
