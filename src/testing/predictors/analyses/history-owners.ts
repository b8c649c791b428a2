import { checkAnswer } from "../answers.js";
import type { Explanation } from "../model.js";
import { addToShare, emptyShare, type Share } from "./counts.js";
import { PairNumbers } from "./pair-numbers.js";

/** How the entries of a table of per-address histories were shared. */
export interface HistoryAnalysis {
  /** How often an entry passed from one static branch to another. */
  readonly ownerChanges: number;
  /** An entry's first h uses after that, while it still holds bits that are not the new owner's. */
  readonly transitional: Readonly<Share>;
  /** All other uses. */
  readonly steady: Readonly<Share>;
}

/** Shadow tags on a table of per-address histories. */
export class HistoryOwners {
  readonly result: { ownerChanges: number; transitional: Share; steady: Share } = {
    ownerChanges: 0,
    transitional: emptyShare(),
    steady: emptyShare(),
  };
  private readonly entries: PairNumbers = new PairNumbers();
  private readonly owners: number[] = [];
  private readonly staleBits: number[] = [];

  add(branch: number, { entry, bits }: NonNullable<Explanation["history"]>, missed: number): void {
    const at = this.entries.numberOf(checkAnswer(entry, 2 ** 32 - 1, "history.entry in explain()"), 0);
    checkAnswer(bits, 2 ** 16, "history.bits in explain()");
    const changesOwner = (this.owners[at] ?? branch) !== branch;
    const stale = changesOwner ? bits : (this.staleBits[at] ?? 0);
    this.result.ownerChanges += Number(changesOwner);
    addToShare(stale > 0 ? this.result.transitional : this.result.steady, 1, missed);
    this.owners[at] = branch;
    this.staleBits[at] = Math.max(0, stale - 1);
  }
}
