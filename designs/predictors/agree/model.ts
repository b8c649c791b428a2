import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel, GshareIndexModel, HistoryRegisterModel, TaggedTableModel } from "latchwork/models";
import type { AgreeParameters } from "./parameters.js";

export class AgreeModel implements PredictorModel {
  private readonly history: HistoryRegisterModel;
  private readonly index: GshareIndexModel;
  private readonly agreement: CounterTableModel;
  private readonly btb: TaggedTableModel;
  private readonly biases: Uint8Array;

  constructor({ indexBits, historyBits, btbBits, tagBits }: AgreeParameters) {
    this.history = new HistoryRegisterModel(historyBits);
    this.index = new GshareIndexModel(indexBits, historyBits);
    this.agreement = new CounterTableModel({ indexBits });
    this.btb = new TaggedTableModel({ setBits: btbBits, tagBits });
    this.biases = new Uint8Array(this.btb.slots);
  }

  predict(pc: number): boolean {
    return this.agreement.predicts(this.index.of(pc, this.history.value)) === this.biasOf(pc);
  }

  update(pc: number, taken: boolean): void {
    let slot = this.btb.find(pc);
    if (slot < 0) {
      slot = this.btb.install(pc);
      this.biases[slot] = Number(taken);
    }
    this.agreement.train(this.index.of(pc, this.history.value), this.biases[slot] === Number(taken));
    this.history.push(taken);
  }

  explain(pc: number): Explanation {
    const counter = this.agreement.counterAt(this.index.of(pc, this.history.value));
    return { counter: { ...counter, inverted: !this.biasOf(pc), alwaysUp: this.btb.find(pc) < 0 } };
  }

  /** A branch that the buffer does not hold is presumed taken. */
  private biasOf(pc: number): boolean {
    const slot = this.btb.find(pc);
    return slot < 0 || this.biases[slot] === 1;
  }
}
