import { type DecodedInstruction, isTransfer, type TraceRecord } from "../../../formats/trace/records.js";

/** What a predictor is scored on: conditional branches, all transfers with their targets, or register writes. */
export type Predicted = "direction" | "target" | "value";

/** A model's answer, under the names of its circuit's outputs. Any beyond these are only compared with the gates. */
export interface RecordPrediction {
  /** True is taken. */
  readonly prediction?: boolean;
  /** It counts only if the prediction is taken. */
  readonly predictedTarget?: number;
  /** An estimator doubts the prediction as it was before any reversal. */
  readonly lowConfidence?: boolean;
  /** Beside `lowConfidence`: `prediction` is the opposite of what the base predicted. */
  readonly reversed?: boolean;
  /** False abstains, which counts as a miss. */
  readonly hasValue?: boolean;
  /** What it expects the instruction to write, unsigned. */
  readonly predictedValue?: number;
  /** This write is not one that it is meant to predict, and is not scored. */
  readonly skipped?: boolean;
  /** Any other output of its circuit. */
  readonly [output: string]: number | boolean | undefined;
}

/** A predictor in software that sees more than addresses and outcomes. */
export interface RecordModel {
  /** Called before `update` on the records that are scored. It must not train. */
  predict(instruction: DecodedInstruction): RecordPrediction;
  /** Called on every record that its `needs` let through, scored or not. */
  update(record: TraceRecord): void;
  /** Events of its own, by names in camel case, for `predict` to print. */
  counts?(): Readonly<Record<string, number>>;
  /** With a front end: whether fetch must stop. */
  isGated?(): boolean;
  /** With a front end: the oldest branch that had low confidence, and was not reversed, has resolved. */
  resolveLowConfidence?(): void;
}

export const abstains = ({ hasValue }: RecordPrediction): boolean => hasValue !== undefined && !hasValue;

/** Whether a predictor answers for this record. */
export function isScored(predicts: Predicted, { kind, destination }: DecodedInstruction): boolean {
  if (predicts === "value") return destination !== undefined;
  return predicts === "target" ? isTransfer(kind) : kind === "conditional";
}
