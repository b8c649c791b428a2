import { ChooserModel, CounterTableModel, HistoryRegisterModel } from "latchwork/models";
import type { BaseParameters } from "./parameters.js";

const WEAKLY_NOT_TAKEN = { initial: 1 };

/** The predictor that an estimator judges. */
export interface BasePredictor {
  /** The value of the two-bit counter that gives the prediction. */
  counter(pc: number): number;
  update(pc: number, taken: boolean): void;
}

export const predictsTaken = (base: BasePredictor, pc: number): boolean => base.counter(pc) >= 2;

/** A gshare that shows its counters, as Smith's estimator needs. Without a history it is bimodal. */
class SingleTable implements BasePredictor {
  private readonly counters: CounterTableModel;
  private readonly history: HistoryRegisterModel;

  constructor(indexBits: number, historyBits: number) {
    this.counters = new CounterTableModel(indexBits, WEAKLY_NOT_TAKEN);
    this.history = new HistoryRegisterModel(historyBits);
  }

  counter(pc: number): number {
    return this.counters.read(pc ^ this.history.value);
  }

  update(pc: number, taken: boolean): void {
    this.counters.train(pc ^ this.history.value, taken);
    this.history.push(taken);
  }
}

class Combining implements BasePredictor {
  private readonly bimodal: SingleTable;
  private readonly gshare: SingleTable;
  private readonly chooser: ChooserModel;

  constructor(indexBits: number, historyBits: number) {
    this.bimodal = new SingleTable(indexBits - 2, 0);
    this.gshare = new SingleTable(indexBits, historyBits);
    this.chooser = new ChooserModel(indexBits, WEAKLY_NOT_TAKEN);
  }

  counter(pc: number): number {
    return (this.chooser.picksSecond(pc) ? this.gshare : this.bimodal).counter(pc);
  }

  update(pc: number, taken: boolean): void {
    this.chooser.train(pc, predictsTaken(this.bimodal, pc) === taken, predictsTaken(this.gshare, pc) === taken);
    this.bimodal.update(pc, taken);
    this.gshare.update(pc, taken);
  }
}

export function basePredictor({ base, baseBits, baseHistoryBits }: BaseParameters): BasePredictor {
  if (base === "combining") return new Combining(baseBits, baseHistoryBits);
  return new SingleTable(baseBits, base === "gshare" ? baseHistoryBits : 0);
}
