import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel } from "latchwork/models";
import type { BimodalParameters } from "./parameters.js";

export class BimodalModel implements PredictorModel {
  private readonly counters: CounterTableModel;

  constructor(parameters: BimodalParameters) {
    this.counters = new CounterTableModel(parameters);
  }

  predict(pc: number): boolean {
    return this.counters.predicts(pc);
  }

  update(pc: number, taken: boolean): void {
    this.counters.train(pc, taken);
  }

  explain(pc: number): Explanation {
    return { counter: this.counters.counterAt(pc) };
  }
}
