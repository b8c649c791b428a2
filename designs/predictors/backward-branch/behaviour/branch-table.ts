import type { DecodedInstruction, TraceRecord } from "latchwork";

/** What a scheme puts in front of the conventional predictor. */
export interface BranchTable {
  /** The direction of a conditional branch, or undefined to leave it to the conventional predictor. */
  answer(branch: DecodedInstruction): boolean | undefined;
  /** `answer` is what it gave for this record, if anything. The conventional predictor has not trained yet. */
  update(record: TraceRecord, answer: boolean | undefined): void;
}
