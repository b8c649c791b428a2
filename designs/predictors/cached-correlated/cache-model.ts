import { CounterTableModel, LruOrderModel } from "latchwork/models";

const WAYS = 4;

/** Counters for the pairs of address and history that are in use. A history is a signed word. */
export class PredictionCacheModel {
  hits: number = 0;
  entriesUsed: number = 0;
  evictions: number = 0;
  private readonly setBits: number;
  private readonly setMask: number;
  /** With the history, the whole address tells entries apart just as the set and the tag do. */
  private readonly addresses: Int32Array;
  private readonly histories: Int32Array;
  private readonly valid: Uint8Array;
  private readonly counters: CounterTableModel;
  private readonly order: LruOrderModel;

  constructor(cacheBits: number) {
    const slots = 1 << cacheBits;
    this.setBits = cacheBits - 2;
    this.setMask = slots / WAYS - 1;
    this.addresses = new Int32Array(slots);
    this.histories = new Int32Array(slots);
    this.valid = new Uint8Array(slots);
    this.counters = new CounterTableModel({ indexBits: cacheBits });
    this.order = new LruOrderModel(slots / WAYS, WAYS);
  }

  /** Nothing on a miss. Looking does not count as a use. */
  predict(pc: number, history: number): boolean | undefined {
    const slot = this.find(this.setOf(pc, history), pc, history);
    return slot < 0 ? undefined : this.counters.predicts(slot);
  }

  train(pc: number, history: number, taken: boolean): void {
    const set = this.setOf(pc, history);
    let slot = this.find(set, pc, history);
    if (slot >= 0) {
      this.hits++;
      this.counters.train(slot, taken);
    } else {
      slot = this.order.oldest(set);
      if (this.valid[slot] === 1) this.evictions++;
      else this.entriesUsed++;
      this.valid[slot] = 1;
      this.addresses[slot] = pc;
      this.histories[slot] = history;
      this.counters.write(slot, taken ? 2 : 1);
    }
    this.order.touch(slot);
  }

  private setOf(pc: number, history: number): number {
    let folded = pc;
    for (let rest = history; rest !== 0; rest >>>= this.setBits) folded ^= rest;
    return folded & this.setMask;
  }

  private find(set: number, pc: number, history: number): number {
    for (let slot = set * WAYS; slot < (set + 1) * WAYS; slot++) {
      if (this.histories[slot] === history && this.addresses[slot] === (pc | 0) && this.valid[slot] === 1) return slot;
    }
    return -1;
  }
}
