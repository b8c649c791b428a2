import type { Explanation, PredictorModel } from "latchwork";
import { ChooserModel, GshareModel } from "latchwork/models";
import { BimodalModel } from "../bimodal/model.js";
import type { CombiningParameters } from "./parameters.js";

export class CombiningModel implements PredictorModel {
  private readonly bimodal: BimodalModel;
  private readonly gshare: GshareModel;
  private readonly chooser: ChooserModel;

  constructor({ indexBits, historyBits }: CombiningParameters) {
    this.bimodal = new BimodalModel({ indexBits, counterBits: 2, counterInit: 2 });
    this.gshare = new GshareModel({ indexBits: indexBits + 1, historyBits });
    this.chooser = new ChooserModel({ indexBits });
  }

  predict(pc: number): boolean {
    return this.chooser.picksSecond(pc) ? this.gshare.predict(pc) : this.bimodal.predict(pc);
  }

  update(pc: number, taken: boolean): void {
    this.chooser.train(pc, this.bimodal.predict(pc) === taken, this.gshare.predict(pc) === taken);
    this.bimodal.update(pc, taken);
    this.gshare.update(pc, taken);
  }

  explain(pc: number): Explanation {
    return this.chooser.picksSecond(pc)
      ? { ...this.gshare.explain(pc), source: "gshare" }
      : { ...this.bimodal.explain(pc), source: "bimodal" };
  }
}
