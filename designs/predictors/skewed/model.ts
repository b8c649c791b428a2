import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel, HistoryRegisterModel } from "latchwork/models";
import type { SkewedParameters } from "./parameters.js";

/** H: a shift right of `bits` bits, whose new top bit is the exclusive-or of the old top and bottom ones. */
export function skew(value: number, bits: number): number {
  return (value >> 1) | ((((value >> (bits - 1)) ^ value) & 1) << (bits - 1));
}

/** The inverse of H. */
export function unskew(value: number, bits: number): number {
  return ((value << 1) & ((1 << bits) - 1)) | (((value >> (bits - 1)) ^ (value >> (bits - 2))) & 1);
}

export class SkewedModel implements PredictorModel {
  private readonly history: HistoryRegisterModel;
  private readonly banks: readonly CounterTableModel[];
  /** What `indexesOf` returns, so that it allocates nothing. */
  private readonly indexes: Int32Array = new Int32Array(3);

  constructor(private readonly parameters: SkewedParameters) {
    this.history = new HistoryRegisterModel(parameters.historyBits);
    this.banks = Array.from(this.indexes, () => new CounterTableModel({ indexBits: parameters.indexBits }));
  }

  predict(pc: number): boolean {
    return this.majority(this.indexesOf(pc));
  }

  update(pc: number, taken: boolean): void {
    const indexes = this.indexesOf(pc);
    const missed = this.majority(indexes) !== taken;
    for (let bank = 0; bank < 3; bank++) {
      // A bank that was rightly outvoted may be serving another branch.
      if (missed || this.banks[bank].predicts(indexes[bank]) === taken) this.banks[bank].train(indexes[bank], taken);
    }
    this.history.push(taken);
  }

  /** No one counter or part gives a vote's result. */
  explain(): Explanation {
    return {};
  }

  private majority(indexes: Int32Array): boolean {
    const { banks } = this;
    return (
      Number(banks[0].predicts(indexes[0])) +
        Number(banks[1].predicts(indexes[1])) +
        Number(banks[2].predicts(indexes[2])) >=
      2
    );
  }

  private indexesOf(pc: number): Int32Array {
    const { indexBits: bits, historyBits, enhanced } = this.parameters;
    const history = this.history.value;
    const mask = (1 << bits) - 1;
    // The address above the history can pass 32 bits, so each half is cut out on its own.
    const low = ((pc << historyBits) | history) & mask;
    const high =
      (historyBits < bits ? pc >>> (bits - historyBits) : (pc << (historyBits - bits)) | (history >> bits)) & mask;
    const mixed = skew(low, bits) ^ unskew(high, bits);
    this.indexes[0] = enhanced ? pc & mask : mixed ^ high;
    this.indexes[1] = mixed ^ low;
    this.indexes[2] = unskew(low, bits) ^ skew(high, bits) ^ high;
    return this.indexes;
  }
}
