// The local schemes whose table holds only committed history, with the predictions kept beside it.
import { type HistoryTableModel, pushOutcome } from "latchwork/models";
import type { BranchRing } from "./branch-ring.js";
import type { HistoryKeeper } from "./history-keeper.js";

/** L3: a row of pending predictions for each entry. The rows have no order among them, so a repair clears them all. */
export class UnorderedFutureFile implements HistoryKeeper {
  private readonly pending: Uint16Array;
  private readonly counts: Uint8Array;

  constructor(
    private readonly ring: BranchRing,
    private readonly committed: HistoryTableModel,
    private readonly pendingBits: number,
  ) {
    this.pending = new Uint16Array(committed.entries);
    this.counts = new Uint8Array(committed.entries);
  }

  read(pc: number): number {
    const row = this.committed.entryOf(pc);
    const count = this.counts[row];
    // Only the newest `count` bits of a row are live, so lowering the count drops the oldest.
    const pending = this.pending[row] & ((1 << count) - 1);
    return ((this.committed.read(pc) << count) | pending) & ((1 << this.committed.historyBits) - 1);
  }

  fetch(pc: number, _tag: number, _history: number, predicted: boolean): void {
    const row = this.committed.entryOf(pc);
    if (this.counts[row] === this.pendingBits) return;
    this.pending[row] = pushOutcome(this.pending[row], predicted, this.pendingBits);
    this.counts[row]++;
  }

  repair(): number {
    this.counts.fill(0);
    return 0;
  }

  commit(tag: number, taken: boolean): void {
    const pc = this.ring.pcOf(tag);
    const row = this.committed.entryOf(pc);
    this.committed.push(pc, taken);
    if (this.counts[row] > 0) this.counts[row]--;
  }
}

/** L4: each branch holds the history that follows it, for the next one that shares its entry to find. */
export class QueuedFutureFile implements HistoryKeeper {
  private readonly futures: Int32Array;

  constructor(
    private readonly ring: BranchRing,
    private readonly committed: HistoryTableModel,
  ) {
    this.futures = new Int32Array(ring.size);
  }

  read(pc: number): number {
    const entry = this.committed.entryOf(pc);
    for (let younger = 0; younger < this.ring.count; younger++) {
      const tag = this.ring.tagBefore(younger);
      if (this.committed.entryOf(this.ring.pcOf(tag)) === entry) return this.futures[tag];
    }
    return this.committed.read(pc);
  }

  fetch(_pc: number, tag: number, history: number, predicted: boolean): void {
    this.futures[tag] = pushOutcome(history, predicted, this.committed.historyBits);
  }

  repair(tag: number): number {
    this.futures[tag] ^= 1;
    return 0;
  }

  commit(tag: number): void {
    this.committed.write(this.ring.pcOf(tag), this.futures[tag]);
  }
}
