import type { BranchBatch } from "../../formats/trace/decoder.js";

/** The counter that gives a prediction. */
export interface CounterUse {
  /** Its table, which is told apart from the predictor's other tables by identity. */
  readonly table: { readonly counterBits: number; readonly counterInit: number };
  /** Its place in that table. */
  readonly index: number;
  /** Its upper half means not taken, as it may in the agree predictor. */
  readonly inverted?: boolean;
  /** This branch trains it up whatever the outcome. */
  readonly alwaysUp?: boolean;
}

/** Where a prediction comes from. Each analysis needs one of these fields, and is left out without it. */
export interface Explanation {
  /** The part that answers, in a predictor that has several. */
  readonly source?: string;
  /** The counter that gives it, from a table's `counterAt`. */
  readonly counter?: CounterUse;
  /** The entry that the branch uses in a table of per-address histories, and the length of a history. */
  readonly history?: { readonly entry: number; readonly bits: number };
}

/** What the analyses may ask of a model. Neither call changes it. */
export interface Explainable {
  /** Says where the prediction will come from. Called before the branch is predicted or trained. */
  explain?(pc: number): Explanation;
  /** How many entries of a table are in each state, at the end of a trace. */
  census?(): Readonly<Record<string, number>>;
}

/** A branch predictor in software. `pc` is the low 32 bits of the address, without its byte offset. */
export interface PredictorModel extends Explainable {
  /** True is taken. It may be called any number of times before `update`, and must not train. */
  predict(pc: number): boolean;
  /** Trains on the outcome. */
  update(pc: number, taken: boolean): void;
  /**
   * A faster way to predict and train on each branch of a batch. It fills `predictions` with 1 and 0 and gives the misses, or
   * gives nothing to decline the batch.
   */
  run?(batch: BranchBatch, predictions: Uint8Array): number | undefined;
}

/**
 * A predictor with several branches in flight. Each has a tag: its slot in a ring, handed out in the order of fetch. After a
 * misprediction the next tag is the one that follows the mispredicted branch's.
 */
export interface SpeculativeModel {
  /** Predicts a branch and takes it in flight. It may be on a wrong path. */
  fetch(pc: number, tag: number): boolean;
  /**
   * The branch was mispredicted, and every younger one is gone. Branches resolve in any order, each at most once. It returns
   * the cycles after this one for which the predictor is still recovering.
   */
  repair(tag: number, taken: boolean): number;
  /** The oldest branch, which has resolved, leaves. */
  commit(tag: number, taken: boolean): void;
}
