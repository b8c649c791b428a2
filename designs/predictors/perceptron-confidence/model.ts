import { ConfidenceModel, DOUBTED, type EstimatorModel, REVERSED, TRUSTED, type Verdict } from "../confidence/model.js";
import type { PerceptronParameters } from "./parameters.js";
import { PerceptronsModel } from "./perceptrons-model.js";

/** A high output means a misprediction for cic, and a taken branch for tnt. */
export class PerceptronEstimator implements EstimatorModel {
  readonly perceptrons: PerceptronsModel;
  private readonly learnsDirection: boolean;
  private readonly threshold: number;
  private readonly trainingThreshold: number;
  private readonly reverseAbove: number;

  constructor(parameters: PerceptronParameters) {
    this.perceptrons = new PerceptronsModel(parameters);
    this.learnsDirection = parameters.training === "tnt";
    this.threshold = parameters.threshold;
    this.trainingThreshold = parameters.trainingThreshold;
    this.reverseAbove = parameters.reversal ? parameters.reverseAbove : Infinity;
  }

  judge(pc: number): Verdict {
    const output = this.perceptrons.output(pc);
    if (this.learnsDirection) return Math.abs(output) < this.threshold ? DOUBTED : TRUSTED;
    if (output > this.reverseAbove) return REVERSED;
    return output > this.threshold ? DOUBTED : TRUSTED;
  }

  train(pc: number, basePrediction: boolean, taken: boolean): void {
    const output = this.perceptrons.output(pc);
    const wasHigh = this.learnsDirection ? output >= 0 : output > this.threshold;
    const shouldBeHigh = this.learnsDirection ? taken : basePrediction !== taken;
    if (wasHigh !== shouldBeHigh || Math.abs(output) <= this.trainingThreshold)
      this.perceptrons.train(pc, shouldBeHigh ? 1 : -1);
    this.perceptrons.push(taken);
  }
}

export class PerceptronModel extends ConfidenceModel {
  constructor(parameters: PerceptronParameters) {
    super(parameters, () => new PerceptronEstimator(parameters));
  }
}
