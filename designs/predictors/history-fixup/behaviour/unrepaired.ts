import type { HistoryTableModel } from "latchwork/models";
import type { BranchRing } from "./branch-ring.js";
import type { HistoryKeeper } from "./history-keeper.js";

/** The history is always right, but lacks the branches in flight. */
export class CommitTimeHistory implements HistoryKeeper {
  constructor(
    private readonly ring: BranchRing,
    private readonly table: HistoryTableModel,
  ) {}

  read(pc: number): number {
    return this.table.read(pc);
  }

  fetch(): void {}

  repair(): number {
    return 0;
  }

  commit(tag: number, taken: boolean): void {
    this.table.push(this.ring.pcOf(tag), taken);
  }
}

/** The history takes every prediction, and keeps the wrong ones and those of wrong paths. */
export class UnrepairedHistory implements HistoryKeeper {
  constructor(private readonly table: HistoryTableModel) {}

  read(pc: number): number {
    return this.table.read(pc);
  }

  fetch(pc: number, _tag: number, _history: number, predicted: boolean): void {
    this.table.push(pc, predicted);
  }

  repair(): number {
    return 0;
  }

  commit(): void {}
}
