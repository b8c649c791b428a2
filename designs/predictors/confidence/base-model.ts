import { ChooserModel, GshareModel } from "latchwork/models";
import { rivalChooser, rivalGshare } from "../rival-gshare.js";
import type { BaseParameters } from "./parameters.js";

/** The predictor that an estimator judges. */
export interface BasePredictor {
  /** The value of the two-bit counter that gives the prediction. */
  counter(pc: number): number;
  update(pc: number, taken: boolean): void;
}

export const predictsTaken = (base: BasePredictor, pc: number): boolean => base.counter(pc) >= 2;

/** Without a history it is bimodal. */
const singleTable = (indexBits: number, historyBits: number, counterInit: number): GshareModel =>
  new GshareModel(rivalGshare({ indexBits, historyBits, counterInit }));

class Combining implements BasePredictor {
  private readonly bimodal: GshareModel;
  private readonly gshare: GshareModel;
  private readonly chooser: ChooserModel;

  constructor(indexBits: number, historyBits: number, counterInit: number) {
    this.bimodal = singleTable(indexBits - 2, 0, counterInit);
    this.gshare = singleTable(indexBits, historyBits, counterInit);
    this.chooser = new ChooserModel(rivalChooser(indexBits));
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

export function basePredictor({ base, baseBits, baseHistoryBits, counterInit }: BaseParameters): BasePredictor {
  if (base === "combining") return new Combining(baseBits, baseHistoryBits, counterInit);
  return singleTable(baseBits, base === "gshare" ? baseHistoryBits : 0, counterInit);
}
