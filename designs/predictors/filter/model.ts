import type { Explanation, PredictorModel } from "latchwork";
import { GshareModel, TaggedTableModel } from "latchwork/models";
import type { FilterParameters } from "./parameters.js";

export class FilterModel implements PredictorModel {
  private readonly gshare: GshareModel;
  private readonly btb: TaggedTableModel;
  private readonly directions: Uint8Array;
  /** How often the direction has repeated, up to `fullRun`. */
  private readonly runs: Uint8Array;
  private readonly fullRun: number;
  private readonly filteredHistory: boolean;

  constructor({ indexBits, historyBits, btbBits, tagBits, runBits, filteredHistory }: FilterParameters) {
    this.gshare = new GshareModel({ indexBits, historyBits });
    this.btb = new TaggedTableModel({ setBits: btbBits, tagBits });
    this.directions = new Uint8Array(this.btb.slots);
    this.runs = new Uint8Array(this.btb.slots);
    this.fullRun = (1 << runBits) - 1;
    this.filteredHistory = filteredHistory;
  }

  predict(pc: number): boolean {
    const slot = this.btb.find(pc);
    return this.filters(slot) ? this.directions[slot] === 1 : this.gshare.predict(pc);
  }

  update(pc: number, taken: boolean): void {
    const slot = this.btb.find(pc);
    if (!this.filters(slot)) this.gshare.update(pc, taken);
    else if (this.filteredHistory) this.gshare.history.push(taken);

    if (slot < 0) this.startRun(this.btb.install(pc), taken);
    else if (this.directions[slot] !== Number(taken)) this.startRun(slot, taken);
    else if (this.runs[slot] < this.fullRun) this.runs[slot]++;
  }

  explain(pc: number): Explanation {
    return this.filters(this.btb.find(pc)) ? { source: "filter" } : { ...this.gshare.explain(pc), source: "gshare" };
  }

  private filters(slot: number): boolean {
    return slot >= 0 && this.runs[slot] === this.fullRun;
  }

  private startRun(slot: number, taken: boolean): void {
    this.directions[slot] = Number(taken);
    this.runs[slot] = 0;
  }
}
