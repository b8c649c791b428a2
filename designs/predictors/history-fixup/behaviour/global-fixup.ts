import { HistoryRegisterModel, lowMask, pushOutcome } from "latchwork/models";
import type { BranchRing } from "./branch-ring.js";
import type { HistoryKeeper } from "./history-keeper.js";

/** G1: each branch saves the history that it found. */
export class SavedHistory implements HistoryKeeper {
  private readonly history: HistoryRegisterModel;
  private readonly saved: Int32Array;

  constructor(ring: BranchRing, bits: number) {
    this.history = new HistoryRegisterModel(bits);
    this.saved = new Int32Array(ring.size);
  }

  read(): number {
    return this.history.value;
  }

  fetch(_pc: number, tag: number, history: number, predicted: boolean): void {
    this.saved[tag] = history;
    this.history.push(predicted);
  }

  repair(tag: number, taken: boolean): number {
    this.history.value = this.saved[tag];
    this.history.push(taken);
    return 0;
  }

  commit(): void {}
}

/** G2: each branch saves the history that will be right if it is mispredicted. */
export class PreCorrectedHistory implements HistoryKeeper {
  private readonly history: HistoryRegisterModel;
  private readonly corrected: Int32Array;

  constructor(
    ring: BranchRing,
    private readonly bits: number,
  ) {
    this.history = new HistoryRegisterModel(bits);
    this.corrected = new Int32Array(ring.size);
  }

  read(): number {
    return this.history.value;
  }

  fetch(_pc: number, tag: number, history: number, predicted: boolean): void {
    this.corrected[tag] = pushOutcome(history, !predicted, this.bits);
    this.history.push(predicted);
  }

  repair(tag: number): number {
    this.history.value = this.corrected[tag];
    return 0;
  }

  commit(): void {}
}

/** G3: the register has a spare bit for each branch in flight, so a repair can shift the younger ones back out. */
export class WideHistory implements HistoryKeeper {
  /** The newest outcome is bit 0 of the first word. */
  private readonly words: Int32Array;
  private readonly mask: number;

  constructor(
    private readonly ring: BranchRing,
    bits: number,
  ) {
    this.words = new Int32Array(Math.ceil((bits + ring.size) / 32));
    this.mask = lowMask(bits);
  }

  read(): number {
    return this.words[0] & this.mask;
  }

  fetch(_pc: number, _tag: number, _history: number, predicted: boolean): void {
    const { words } = this;
    for (let at = words.length - 1; at > 0; at--) words[at] = (words[at] << 1) | (words[at - 1] >>> 31);
    words[0] = (words[0] << 1) | Number(predicted);
  }

  repair(tag: number): number {
    for (let younger = this.ring.youngerThan(tag); younger > 0; younger--) this.shiftRight();
    this.words[0] ^= 1;
    return 0;
  }

  commit(): void {}

  private shiftRight(): void {
    const { words } = this;
    const last = words.length - 1;
    for (let at = 0; at < last; at++) words[at] = (words[at] >>> 1) | (words[at + 1] << 31);
    words[last] >>>= 1;
  }
}

/** G4: the register holds only committed history, and each branch the history that follows it. */
export class FutureHistory implements HistoryKeeper {
  private committed: number = 0;
  private readonly futures: Int32Array;

  constructor(
    private readonly ring: BranchRing,
    private readonly bits: number,
  ) {
    this.futures = new Int32Array(ring.size);
  }

  read(): number {
    return this.ring.count === 0 ? this.committed : this.futures[this.ring.tagBefore(0)];
  }

  fetch(_pc: number, tag: number, history: number, predicted: boolean): void {
    this.futures[tag] = pushOutcome(history, predicted, this.bits);
  }

  repair(tag: number): number {
    this.futures[tag] ^= 1;
    return 0;
  }

  commit(tag: number): void {
    this.committed = this.futures[tag];
  }
}
