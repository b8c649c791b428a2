import { checkOptions } from "../dsl/caller.js";
import { HISTORY_TABLE_OPTIONS, type HistoryTableOptions } from "../parts/predictors/histories.js";
import { lowMask, pushOutcome } from "./bits.js";
import { checkSize, MOST_HISTORY_BITS, MOST_INDEX_BITS } from "./sizes.js";
import { TaggedTableModel } from "./tagged-table.js";

/** 2^indexBits histories, picked by the low bits of the address. They start at 0, and the newest outcome is bit 0. */
export class HistoryTableModel {
  /** The length of a history. */
  readonly historyBits: number;
  private readonly mask: number;
  private readonly resetHistory: number;
  private readonly values: Int32Array;
  private readonly owners: TaggedTableModel | undefined;

  /** It takes the options of a `HistoryTable`. */
  constructor(options: HistoryTableOptions) {
    checkOptions(options, HISTORY_TABLE_OPTIONS);
    const { indexBits, historyBits, tagBits = 0, resetHistory = 0 } = options;
    this.mask = lowMask(checkSize("HistoryTableModel", "indexBits", indexBits, 0, MOST_INDEX_BITS));
    this.historyBits = checkSize("HistoryTableModel", "historyBits", historyBits, 0, MOST_HISTORY_BITS);
    this.resetHistory = checkSize("HistoryTableModel", "resetHistory", resetHistory, 0, lowMask(historyBits));
    this.values = new Int32Array(this.mask + 1);
    checkSize("HistoryTableModel", "tagBits", tagBits, 0, 32 - indexBits);
    this.owners = tagBits > 0 ? new TaggedTableModel({ setBits: indexBits, tagBits }) : undefined;
  }

  /** How many histories there are. */
  get entries(): number {
    return this.values.length;
  }

  /** Which of them an address uses. */
  entryOf(pc: number): number {
    return pc & this.mask;
  }

  /** The branch's history, or `resetHistory` if its entry has another's tag. */
  read(pc: number): number {
    return this.owners !== undefined && this.owners.find(pc) < 0 ? this.resetHistory : this.values[pc & this.mask];
  }

  /** Keeps the low `historyBits` bits of `history`. The branch takes the entry over. */
  write(pc: number, history: number): void {
    this.owners?.install(pc);
    this.values[pc & this.mask] = history & ((1 << this.historyBits) - 1);
  }

  /** Shifts an outcome into the branch's history. */
  push(pc: number, taken: boolean): void {
    this.write(pc, pushOutcome(this.read(pc), taken, this.historyBits));
  }
}
