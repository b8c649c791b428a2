import type { DecodedInstruction, RecordModel, RecordPrediction, TraceRecord } from "latchwork";
import { CounterTableModel, lowMask, TaggedTableModel } from "latchwork/models";
import { counterArrays } from "./arrays-model.js";
import { PredictionCacheModel } from "./cache-model.js";
import { arraySelectBits, type CachedParameters, hasLocalHistory } from "./parameters.js";

/** Counters under a history. Where it gives no answer, the branch's default counter does. */
interface SecondLevel {
  predict(pc: number, history: number): boolean | undefined;
  train(pc: number, history: number, taken: boolean): void;
}

function secondLevelOf(parameters: CachedParameters): SecondLevel | undefined {
  const { scheme, cacheBits, historyBits, counterInit } = parameters;
  if (scheme === "btc") return undefined;
  if (scheme === "global" || scheme === "local") return new PredictionCacheModel(cacheBits);
  return counterArrays(arraySelectBits(parameters), historyBits, counterInit);
}

export class CachedModel implements RecordModel {
  private readonly btc: TaggedTableModel;
  private readonly targets: Uint32Array;
  private readonly defaults: CounterTableModel;
  /** With one access: the prediction that was looked up when the branch last resolved. */
  private readonly keptPredictions: Uint8Array | undefined;
  /** One for each slot of the BTC, or a single global one. They reach 32 bits, which the shared parts do not. */
  private readonly histories: Int32Array;
  private readonly isLocal: boolean;
  private readonly historyMask: number;
  private readonly secondLevel: SecondLevel | undefined;

  constructor(parameters: CachedParameters) {
    const { scheme, btbBits, historyBits, accesses } = parameters;
    this.btc = new TaggedTableModel({ setBits: btbBits - 2, ways: 4 });
    this.targets = new Uint32Array(this.btc.slots);
    this.defaults = new CounterTableModel({ indexBits: btbBits });
    this.keptPredictions = scheme === "local" && accesses === 1 ? new Uint8Array(this.btc.slots) : undefined;
    this.isLocal = hasLocalHistory(parameters);
    this.histories = new Int32Array(this.isLocal ? this.btc.slots : 1);
    this.historyMask = lowMask(historyBits);
    this.secondLevel = secondLevelOf(parameters);
  }

  predict({ pc }: DecodedInstruction): RecordPrediction {
    const slot = this.btc.find(pc);
    if (slot < 0) return { prediction: false, predictedTarget: 0 };
    const prediction = this.keptPredictions ? this.keptPredictions[slot] === 1 : this.lookUp(pc, slot);
    return { prediction, predictedTarget: this.targets[slot] };
  }

  update({ pc, taken, target }: TraceRecord): void {
    let slot = this.btc.find(pc);
    if (slot < 0) slot = this.allocate(pc, taken);
    else {
      this.btc.touch(slot);
      this.defaults.train(slot, taken);
    }
    if (taken) this.targets[slot] = target;

    const at = this.historyIndex(slot);
    this.secondLevel?.train(pc, this.histories[at], taken);
    this.histories[at] = ((this.histories[at] << 1) | Number(taken)) & this.historyMask;
    if (this.keptPredictions) this.keptPredictions[slot] = Number(this.lookUp(pc, slot));
  }

  /** A cache hit is a record that found its entry, whether or not the BTC hit too. */
  counts(): Readonly<Record<string, number>> {
    const cache = this.secondLevel;
    if (!(cache instanceof PredictionCacheModel)) return {};
    return { cacheHits: cache.hits, cacheEntriesUsed: cache.entriesUsed, cacheEvictions: cache.evictions };
  }

  private allocate(pc: number, taken: boolean): number {
    const slot = this.btc.install(pc);
    this.targets[slot] = 0;
    this.defaults.write(slot, taken ? 2 : 1);
    if (this.isLocal) this.histories[slot] = 0;
    return slot;
  }

  private lookUp(pc: number, slot: number): boolean {
    return this.secondLevel?.predict(pc, this.histories[this.historyIndex(slot)]) ?? this.defaults.predicts(slot);
  }

  private historyIndex(slot: number): number {
    return this.isLocal ? slot : 0;
  }
}
