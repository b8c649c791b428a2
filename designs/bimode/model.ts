import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel, GshareIndexModel, HistoryRegisterModel } from "latchwork/models";
import type { BimodeParameters } from "./parameters.js";

export class BimodeModel implements PredictorModel {
  protected readonly history: HistoryRegisterModel;
  protected readonly choice: CounterTableModel;
  private readonly index: GshareIndexModel;
  /** The not-taken bank, then the taken one. */
  private readonly banks: readonly CounterTableModel[];
  private readonly partialUpdate: boolean;

  constructor({ indexBits, choiceBits, historyBits, choiceUpdate }: BimodeParameters) {
    this.history = new HistoryRegisterModel(historyBits);
    this.choice = new CounterTableModel({ indexBits: choiceBits });
    this.index = new GshareIndexModel(indexBits, historyBits);
    this.banks = [1, 2].map((counterInit) => new CounterTableModel({ indexBits, counterInit }));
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
