import type { DecodedInstruction } from "latchwork";
import { TaggedTableModel } from "latchwork/models";
import type { BackwardBranchParameters } from "../parameters.js";

export const [INVALID, ENLISTED, REGISTERED, TOP_REGISTERED, VETTED] = [0, 1, 2, 6, 7];

export const isBackward = ({ kind, pc, target }: DecodedInstruction): boolean => kind === "conditional" && target <= pc;

/** One operand of every entry. Bits above the values' width reach no step and no condition, so they are not cut. */
class OperandColumn {
  readonly values: Int32Array;
  readonly steps: Int32Array;
  private readonly spareBits: number;

  constructor(slots: number, stepBits: number) {
    this.values = new Int32Array(slots);
    this.steps = new Int32Array(slots);
    this.spareBits = 32 - stepBits;
  }

  /** The signed step from the stored value to this one. */
  stepTo(slot: number, value: number): number {
    return ((value - this.values[slot]) << this.spareBits) >> this.spareBits;
  }
}

/** The direct-mapped table of loop branches that the sniffing and resolved schemes both keep. */
export class LoopEntries {
  readonly a: OperandColumn;
  readonly b: OperandColumn;
  private readonly tags: TaggedTableModel;
  private readonly statuses: Uint8Array;

  constructor({ entryBits, stepBits }: BackwardBranchParameters) {
    this.tags = new TaggedTableModel({ setBits: entryBits });
    this.statuses = new Uint8Array(this.tags.slots);
    this.a = new OperandColumn(this.tags.slots, stepBits);
    this.b = new OperandColumn(this.tags.slots, stepBits);
  }

  /** The slot of the branch at this address, or -1. */
  find(pc: number): number {
    return this.tags.find(pc);
  }

  statusOf(slot: number): number {
    return slot < 0 ? INVALID : this.statuses[slot];
  }

  /** Starts the branch afresh from these operands, whoever had its slot. */
  enlist(pc: number, valueA: number, valueB: number): void {
    const slot = this.tags.install(pc);
    this.statuses[slot] = ENLISTED;
    this.store(slot, valueA, valueB);
  }

  /** Takes the steps from the stored operands to these. */
  register(slot: number, valueA: number, valueB: number): void {
    this.statuses[slot] = REGISTERED;
    this.a.steps[slot] = this.a.stepTo(slot, valueA);
    this.b.steps[slot] = this.b.stepTo(slot, valueB);
  }

  store(slot: number, valueA: number, valueB: number): void {
    this.a.values[slot] = valueA;
    this.b.values[slot] = valueB;
  }

  /** After a right answer. Only foreseeing an exit vets a branch. */
  promote(slot: number, taken: boolean): void {
    if (!taken) this.statuses[slot] = VETTED;
    else if (this.statuses[slot] < TOP_REGISTERED) this.statuses[slot]++;
  }
}
