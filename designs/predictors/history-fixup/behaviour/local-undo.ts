// The local schemes that put predictions into the table at once, and take them out again after a misprediction.
import { type HistoryTableModel, pushOutcome } from "latchwork/models";
import type { BranchRing } from "./branch-ring.js";
import type { HistoryKeeper } from "./history-keeper.js";

/** L1: each branch saves the whole table. */
export class CheckpointedHistories implements HistoryKeeper {
  /** A plain array, so that one block copy makes a checkpoint. */
  private readonly table: Int32Array;
  private readonly checkpoints: readonly Int32Array[];

  constructor(
    private readonly ring: BranchRing,
    tableBits: number,
    private readonly bits: number,
  ) {
    this.table = new Int32Array(1 << tableBits);
    this.checkpoints = Array.from({ length: ring.size }, () => new Int32Array(this.table.length));
  }

  read(pc: number): number {
    return this.table[pc & (this.table.length - 1)];
  }

  fetch(pc: number, tag: number, _history: number, predicted: boolean): void {
    this.checkpoints[tag].set(this.table);
    this.push(pc, predicted);
  }

  repair(tag: number, taken: boolean): number {
    this.table.set(this.checkpoints[tag]);
    this.push(this.ring.pcOf(tag), taken);
    return 0;
  }

  commit(): void {}

  private push(pc: number, taken: boolean): void {
    this.table[pc & (this.table.length - 1)] = pushOutcome(this.read(pc), taken, this.bits);
  }
}

/** L2: each branch saves the entry that it changes, and a repair writes them back, one a cycle. */
export class HistoryFile implements HistoryKeeper {
  private readonly saved: Int32Array;

  constructor(
    private readonly ring: BranchRing,
    private readonly table: HistoryTableModel,
  ) {
    this.saved = new Int32Array(ring.size);
  }

  read(pc: number): number {
    return this.table.read(pc);
  }

  fetch(pc: number, tag: number, history: number, predicted: boolean): void {
    this.saved[tag] = history;
    this.table.push(pc, predicted);
  }

  repair(tag: number, taken: boolean): number {
    const undone = this.ring.youngerThan(tag) + 1;
    for (let younger = 0; younger < undone; younger++) {
      const slot = this.ring.tagBefore(younger);
      this.table.write(this.ring.pcOf(slot), this.saved[slot]);
    }
    this.table.push(this.ring.pcOf(tag), taken);
    return undone;
  }

  commit(): void {}
}
