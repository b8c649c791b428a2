import type { DecodedInstruction, RecordModel, RecordPrediction, TraceRecord } from "latchwork";
import { type BasePredictor, basePredictor, predictsTaken } from "./base-model.js";
import type { BaseParameters, GatingParameters } from "./parameters.js";

/** Confidence in the base's prediction is high, low, or so low that the opposite is predicted. */
export const [TRUSTED, DOUBTED, REVERSED] = [0, 1, 2] as const;
export type Verdict = typeof TRUSTED | typeof DOUBTED | typeof REVERSED;

/** It sees the base's prediction as it was before any reversal. */
export interface EstimatorModel {
  judge(pc: number, basePrediction: boolean): Verdict;
  train(pc: number, basePrediction: boolean, taken: boolean): void;
}

/** A base predictor under an estimator, with reversal and the count that gates fetch. */
export class ConfidenceModel implements RecordModel {
  private readonly base: BasePredictor;
  private readonly estimator: EstimatorModel;
  private readonly gateAt: number;
  private doubtedInFlight: number = 0;

  constructor(parameters: BaseParameters & GatingParameters, estimatorOf: (base: BasePredictor) => EstimatorModel) {
    this.base = basePredictor(parameters);
    this.estimator = estimatorOf(this.base);
    this.gateAt = parameters.gateAt;
  }

  predict({ pc }: DecodedInstruction): RecordPrediction {
    const basePrediction = predictsTaken(this.base, pc);
    const verdict = this.estimator.judge(pc, basePrediction);
    const reversed = verdict === REVERSED;
    return { prediction: basePrediction !== reversed, lowConfidence: verdict !== TRUSTED, reversed };
  }

  update({ pc, taken }: TraceRecord): void {
    const basePrediction = predictsTaken(this.base, pc);
    if (this.gateAt > 0 && this.estimator.judge(pc, basePrediction) === DOUBTED) this.doubtedInFlight++;
    this.estimator.train(pc, basePrediction, taken);
    this.base.update(pc, taken);
  }

  isGated(): boolean {
    return this.gateAt > 0 && this.doubtedInFlight >= this.gateAt;
  }

  resolveLowConfidence(): void {
    this.doubtedInFlight--;
  }
}
