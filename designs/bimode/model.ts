import type { PredictorModel } from "latchwork";
import type { BimodeParameters } from "./parameters.js";

function train(counters: Uint8Array, at: number, taken: boolean): void {
  counters[at] = taken ? Math.min(counters[at] + 1, 3) : Math.max(counters[at] - 1, 0);
}

export class BimodeModel implements PredictorModel {
  private readonly choice: Uint8Array;
  private readonly takenBank: Uint8Array;
  private readonly notTakenBank: Uint8Array;
  private history: number = 0;

  constructor(private readonly sizes: BimodeParameters) {
    this.choice = new Uint8Array(2 ** sizes.choiceBits).fill(2);
    this.takenBank = new Uint8Array(2 ** sizes.indexBits).fill(2);
    this.notTakenBank = new Uint8Array(2 ** sizes.indexBits).fill(1);
  }

  predict(pc: number): boolean {
    return this.bankFor(pc)[this.indexFor(pc)] >= 2;
  }

  update(pc: number, taken: boolean): void {
    const bank = this.bankFor(pc);
    const choiceWasWrong = (bank === this.takenBank) !== taken;
    const spareChoice = this.sizes.choiceUpdate === "partial" && choiceWasWrong && this.predict(pc) === taken;
    train(bank, this.indexFor(pc), taken);
    if (!spareChoice) train(this.choice, pc & (this.choice.length - 1), taken);
    this.history = ((this.history << 1) | (taken ? 1 : 0)) & ((1 << this.sizes.historyBits) - 1);
  }

  private bankFor(pc: number): Uint8Array {
    return this.choice[pc & (this.choice.length - 1)] >= 2 ? this.takenBank : this.notTakenBank;
  }

  private indexFor(pc: number): number {
    return (pc & (this.takenBank.length - 1)) ^ (this.history << (this.sizes.indexBits - this.sizes.historyBits));
  }
}
