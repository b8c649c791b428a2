import type { Explanation, PredictorModel } from "latchwork";
import { ChooserModel, GshareModel } from "latchwork/models";
import { TwoLevelModel } from "../two-level/model.js";
import type { TournamentParameters } from "./parameters.js";

export class TournamentModel implements PredictorModel {
  private readonly local: TwoLevelModel;
  private readonly global: GshareModel;
  private readonly chooser: ChooserModel;

  constructor({ indexBits, historyBits, choiceBits, localHistoryBits, historyTableBits }: TournamentParameters) {
    this.local = new TwoLevelModel({
      scheme: "PAg",
      historyBits: localHistoryBits,
      addressBits: 0,
      historyTableBits,
      tagged: false,
      tagBits: 0,
      resetHistory: 0,
    });
    this.global = new GshareModel({ indexBits, historyBits });
    this.chooser = new ChooserModel({ indexBits: choiceBits });
  }

  predict(pc: number): boolean {
    return this.picksGlobal() ? this.global.predict(pc) : this.local.predict(pc);
  }

  update(pc: number, taken: boolean): void {
    this.chooser.train(this.global.history.value, this.local.predict(pc) === taken, this.global.predict(pc) === taken);
    this.local.update(pc, taken);
    this.global.update(pc, taken);
  }

  explain(pc: number): Explanation {
    const local = this.local.explain(pc);
    return this.picksGlobal()
      ? { ...this.global.explain(pc), history: local.history, source: "global" }
      : { ...local, source: "local" };
  }

  private picksGlobal(): boolean {
    return this.chooser.picksSecond(this.global.history.value);
  }
}
