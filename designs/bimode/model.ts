import type { Explanation, PredictorModel } from "latchwork";
import { CounterTable, GlobalHistory, GshareIndex } from "latchwork/models";
import type { BimodeParameters } from "./parameters.js";

export class BimodeModel implements PredictorModel {
  protected readonly history: GlobalHistory;
  protected readonly choice: CounterTable;
  private readonly index: GshareIndex;
  /** The not-taken bank, then the taken one. */
  private readonly banks: readonly CounterTable[];
  private readonly partialUpdate: boolean;

  constructor({ indexBits, choiceBits, historyBits, choiceUpdate }: BimodeParameters) {
    this.history = new GlobalHistory(historyBits);
    this.choice = new CounterTable(choiceBits);
    this.index = new GshareIndex(indexBits, historyBits);
    this.banks = [1, 2].map((initial) => new CounterTable(indexBits, { initial }));
    this.partialUpdate = choiceUpdate === "partial";
  }

  predict(pc: number): boolean {
    return this.banks[Number(this.choice.predicts(pc))].predicts(this.index.of(pc, this.history.value));
  }

  update(pc: number, taken: boolean): void {
    const chosen = this.choice.predicts(pc);
    const bank = this.banks[Number(chosen)];
    const at = this.index.of(pc, this.history.value);
    const spareChoice = this.partialUpdate && chosen !== taken && bank.predicts(at) === taken;
    bank.train(at, taken);
    if (!spareChoice) this.choice.train(pc, taken);
    this.history.push(taken);
  }

  explain(pc: number): Explanation {
    const chosen = this.choice.predicts(pc);
    return {
      source: chosen ? "taken bank" : "not-taken bank",
      counter: this.banks[Number(chosen)].counterAt(this.index.of(pc, this.history.value)),
    };
  }
}
