import { bitsFor } from "latchwork";
import type { PathHistoryModel } from "./history-model.js";

const WORDS = 3;

/** Which address and history each slot holds. Hardware compares them all at once; a hash spares the model that scan. */
export class PathKeysModel {
  private readonly keys: Int32Array;
  private readonly hashShift: number;
  /** The slots with one hash form a chain, which ends in -1. */
  private readonly firstInChain: Int32Array;
  private readonly nextInChain: Int32Array;

  constructor(slots: number) {
    const hashBits = bitsFor(slots) + 2;
    this.keys = new Int32Array(WORDS * slots);
    this.hashShift = 32 - hashBits;
    this.firstInChain = new Int32Array(1 << hashBits).fill(-1);
    this.nextInChain = new Int32Array(slots);
  }

  /** The slot, or -1. */
  find(pc: number, { low, high }: PathHistoryModel): number {
    const { keys } = this;
    for (let slot = this.firstInChain[this.hash(pc, low, high)]; slot >= 0; slot = this.nextInChain[slot]) {
      const at = WORDS * slot;
      if (keys[at] === (pc | 0) && keys[at + 1] === low && keys[at + 2] === high) return slot;
    }
    return -1;
  }

  /** Gives a free slot its key. */
  install(slot: number, pc: number, { low, high }: PathHistoryModel): void {
    const at = WORDS * slot;
    this.keys[at] = pc;
    this.keys[at + 1] = low;
    this.keys[at + 2] = high;
    const chain = this.hash(pc, low, high);
    this.nextInChain[slot] = this.firstInChain[chain];
    this.firstInChain[chain] = slot;
  }

  /** Frees an occupied slot. */
  release(slot: number): void {
    const { keys, firstInChain, nextInChain } = this;
    const chain = this.hash(keys[WORDS * slot], keys[WORDS * slot + 1], keys[WORDS * slot + 2]);
    let before = firstInChain[chain];
    if (before === slot) firstInChain[chain] = nextInChain[slot];
    else {
      while (nextInChain[before] !== slot) before = nextInChain[before];
      nextInChain[before] = nextInChain[slot];
    }
  }

  private hash(pc: number, low: number, high: number): number {
    return (Math.imul(pc, 0x9e3779b1) ^ Math.imul(low, 0x85ebca6b) ^ Math.imul(high, 0xc2b2ae35)) >>> this.hashShift;
  }
}
