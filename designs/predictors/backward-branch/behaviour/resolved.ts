import type { DecodedInstruction, TraceRecord } from "latchwork";
import { conditionHolds } from "latchwork/models";
import type { BackwardBranchParameters } from "../parameters.js";
import type { BranchTable } from "./branch-table.js";
import { ENLISTED, isBackward, LoopEntries, REGISTERED } from "./loop-entries.js";

/** For traces without register writes: it adds a step to the operands that the branch had on its last visit. */
export class ResolvedTable implements BranchTable {
  private readonly entries: LoopEntries;
  private readonly valueBits: number;

  constructor(parameters: BackwardBranchParameters) {
    this.entries = new LoopEntries(parameters);
    this.valueBits = parameters.valueBits;
  }

  answer(branch: DecodedInstruction): boolean | undefined {
    if (!isBackward(branch)) return undefined;
    const slot = this.entries.find(branch.pc);
    if (this.entries.statusOf(slot) < REGISTERED) return undefined;
    const { a, b } = this.entries;
    const nextA = a.values[slot] + a.steps[slot];
    const nextB = b.values[slot] + b.steps[slot];
    return conditionHolds(branch.condition ?? "never", nextA, nextB, this.valueBits);
  }

  update(record: TraceRecord, answer: boolean | undefined): void {
    if (!isBackward(record)) return;
    const { entries } = this;
    const { pc, valueA, valueB, taken } = record;
    const slot = entries.find(pc);
    if (entries.statusOf(slot) === ENLISTED) entries.register(slot, valueA, valueB);
    else if (answer === taken) entries.promote(slot, taken);
    else return entries.enlist(pc, valueA, valueB);
    entries.store(slot, valueA, valueB);
  }
}
