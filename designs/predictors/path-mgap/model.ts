import { bitsFor, type DecodedInstruction, type RecordModel, type RecordPrediction, type TraceRecord } from "latchwork";
import { CounterTableModel } from "latchwork/models";
import { PathHistoryModel } from "./history-model.js";
import { PathKeysModel } from "./keys-model.js";
import type { PathParameters } from "./parameters.js";
import { RecencyModel } from "./recency-model.js";

export class PathModel implements RecordModel {
  private readonly history: PathHistoryModel;
  private readonly keys: PathKeysModel;
  private readonly recency: RecencyModel;
  private readonly counters: CounterTableModel;
  private readonly targets: Uint32Array;
  private readonly entries: number;
  private readonly weighsCounters: boolean;
  private readonly allocatesAll: boolean;
  private entriesUsed: number = 0;
  private evictions: number = 0;

  constructor(parameters: PathParameters) {
    const { entries, replacement, allocate } = parameters;
    this.history = new PathHistoryModel(parameters);
    this.keys = new PathKeysModel(entries);
    this.recency = new RecencyModel(entries);
    this.counters = new CounterTableModel({ indexBits: bitsFor(entries) });
    this.targets = new Uint32Array(entries);
    this.entries = entries;
    this.weighsCounters = replacement === "mpp";
    this.allocatesAll = allocate === "all";
  }

  predict({ pc }: DecodedInstruction): RecordPrediction {
    const slot = this.keys.find(pc, this.history);
    if (slot < 0) return { prediction: false, predictedTarget: 0 };
    return { prediction: this.counters.predicts(slot), predictedTarget: this.targets[slot] };
  }

  update(record: TraceRecord): void {
    const { pc, taken, target } = record;
    const slot = this.keys.find(pc, this.history);
    if (slot >= 0) {
      this.counters.train(slot, taken);
      if (taken) this.targets[slot] = target;
      this.recency.touch(slot);
    } else if (taken || this.allocatesAll) this.allocate(record);
    this.history.push(record);
  }

  counts(): Readonly<Record<string, number>> {
    return { evictions: this.evictions, entriesUsed: this.entriesUsed };
  }

  private allocate({ pc, taken, target }: TraceRecord): void {
    const slot = this.entriesUsed < this.entries ? this.entriesUsed++ : this.evict();
    this.keys.install(slot, pc, this.history);
    this.counters.write(slot, taken ? 2 : 1);
    this.targets[slot] = taken ? target : 0;
    this.recency.touch(slot);
  }

  private evict(): number {
    const slot = this.weighsCounters ? this.leastProduct() : this.recency.oldest();
    this.keys.release(slot);
    this.evictions++;
    return slot;
  }

  /** The slot with the least (rank + 1) * (counter + 1), where the oldest has rank 0; of equals, the older. */
  private leastProduct(): number {
    let slot = this.recency.oldest();
    let victim = slot;
    let least = this.counters.read(slot) + 1;
    // A product is at least rank + 1, so only the three oldest can ever win.
    for (let rank = 1; rank + 1 < least && rank < this.entries; rank++) {
      slot = this.recency.after(slot);
      const product = (rank + 1) * (this.counters.read(slot) + 1);
      if (product >= least) continue;
      victim = slot;
      least = product;
    }
    return victim;
  }
}
