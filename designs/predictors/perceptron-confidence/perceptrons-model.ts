import type { PerceptronParameters } from "./parameters.js";

type Sign = 1 | -1;

/** Rows of saturating weights, from 0, over one global history. */
export class PerceptronsModel {
  private readonly rows: number;
  private readonly largestWeight: number;
  private readonly weights: Int16Array;
  /** The bias's constant 1, then the outcomes from the newest, as +1 for taken and -1 for not. */
  private readonly inputs: Int8Array;
  /** A branch is judged and then trained on the same sum, which is most of its cost. The row is -1 once it is stale. */
  private summedRow: number = -1;
  private sum: number = 0;

  constructor({ rows, weightBits, historyBits }: Pick<PerceptronParameters, "rows" | "weightBits" | "historyBits">) {
    this.rows = rows;
    this.largestWeight = (1 << (weightBits - 1)) - 1;
    this.weights = new Int16Array(rows * (historyBits + 1));
    this.inputs = new Int8Array(historyBits + 1).fill(-1);
    this.inputs[0] = 1;
  }

  /** The paper's y. */
  output(pc: number): number {
    const row = pc % this.rows;
    if (row === this.summedRow) return this.sum;
    const { weights, inputs } = this;
    const first = row * inputs.length;
    let sum = 0;
    for (let at = 0; at < inputs.length; at++) sum += Math.imul(weights[first + at], inputs[at]);
    this.summedRow = row;
    this.sum = sum;
    return sum;
  }

  /** Moves each weight one step, so that the output on this history moves towards `sign`. */
  train(pc: number, sign: Sign): void {
    const { weights, inputs, largestWeight } = this;
    const first = (pc % this.rows) * inputs.length;
    for (let at = 0; at < inputs.length; at++) {
      const moved = weights[first + at] + sign * inputs[at];
      if (moved <= largestWeight && moved >= -largestWeight - 1) weights[first + at] = moved;
    }
    this.summedRow = -1;
  }

  push(taken: boolean): void {
    this.inputs.copyWithin(2, 1);
    this.inputs[1] = taken ? 1 : -1;
    this.summedRow = -1;
  }
}
