import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel, countOnes, HistoryRegisterModel, pushOutcome, TaggedTableModel } from "latchwork/models";
import type { AliasDetectorParameters } from "./parameters.js";

/** A counter is contested once it has reversed direction in 3 of its last 5 steps. */
const REMEMBERED_STEPS: number = 5;
const CONTESTED_REVERSALS: number = 3;

export class AliasDetectorModel implements PredictorModel {
  private readonly historyBits: number;
  private readonly history: HistoryRegisterModel;
  private readonly main: CounterTableModel;
  private readonly backup: CounterTableModel;
  /** For each main counter: the way it last moved, which of its last steps were reversals, and whether it is listed. */
  private readonly directions: Uint8Array;
  private readonly reversals: Uint8Array;
  private readonly listed: Uint8Array;
  private readonly watchList: TaggedTableModel;
  /** The main counter in each place of the list, or -1. */
  private readonly watchedCounters: Int32Array;

  constructor({ indexBits, historyBits, backupBits, watched, counterInit }: AliasDetectorParameters) {
    this.historyBits = historyBits;
    this.history = new HistoryRegisterModel(historyBits);
    this.main = new CounterTableModel({ indexBits, counterInit });
    this.backup = new CounterTableModel({ indexBits: backupBits, counterInit });
    this.directions = new Uint8Array(1 << indexBits).fill(counterInit >> 1);
    this.reversals = new Uint8Array(1 << indexBits);
    this.listed = new Uint8Array(1 << indexBits);
    this.watchList = new TaggedTableModel({ setBits: 0, ways: watched });
    this.watchedCounters = new Int32Array(watched).fill(-1);
  }

  predict(pc: number): boolean {
    const at = this.indexOf(pc);
    return this.listed[at] === 1 ? this.backup.predicts(pc) : this.main.predicts(at);
  }

  update(pc: number, taken: boolean): void {
    const at = this.indexOf(pc);
    this.main.train(at, taken);
    this.history.push(taken);
    this.reversals[at] = pushOutcome(this.reversals[at], this.directions[at] !== Number(taken), REMEMBERED_STEPS);
    this.directions[at] = Number(taken);
    if (this.listed[at] === 1) {
      this.backup.train(pc, taken);
      const slot = this.watchList.find(at);
      if (this.reversals[at] === 0) this.release(slot);
      else this.watchList.touch(slot);
    } else if (countOnes(this.reversals[at]) >= CONTESTED_REVERSALS) this.list(at);
  }

  explain(pc: number): Explanation {
    const at = this.indexOf(pc);
    return this.listed[at] === 1
      ? { source: "backup", counter: this.backup.counterAt(pc) }
      : { source: "main", counter: this.main.counterAt(at) };
  }

  private indexOf(pc: number): number {
    return ((pc << this.historyBits) | this.history.value) & (this.listed.length - 1);
  }

  private list(at: number): void {
    const slot = this.watchList.install(at);
    const evicted = this.watchedCounters[slot];
    if (evicted >= 0) this.listed[evicted] = 0;
    this.watchedCounters[slot] = at;
    this.listed[at] = 1;
  }

  private release(slot: number): void {
    this.listed[this.watchedCounters[slot]] = 0;
    this.watchedCounters[slot] = -1;
    this.watchList.release(slot);
  }
}
