import type { EngineName } from "../../gatesim/engine.js";
import type { TraceAnalysis } from "./analyses/analyser.js";
import type { RegisterAnalysis } from "./analyses/registers.js";
import type { RecordScores } from "./records/scores.js";

/** The first branch on which the gates and the model disagreed, counted from 0. */
export interface BranchMismatch {
  readonly branch: number;
  readonly pc: number;
  readonly gates: boolean;
  /** The same as `gates` if what differed was another output, or a prediction on a wrong path before it. */
  readonly model: boolean;
  /** Of a record predictor, the port that differed. */
  readonly output?: string;
}

export interface TraceScores extends RecordScores {
  /** What was scored: conditional branches, or all transfers for a predictor of targets, or writes for one of values. */
  readonly branches: number;
  /** Those of the gates if they ran, else those of the model. */
  readonly mispredictions: number;
  readonly mismatches: number;
  readonly firstMismatch?: BranchMismatch;
  readonly analysis?: TraceAnalysis;
  /** In place of `analysis`, for a predictor of values. */
  readonly registers?: readonly RegisterAnalysis[];
}

export interface TraceResult extends TraceScores {
  /** These two only for a file. */
  readonly format?: string;
  readonly pcShift?: number;
  /** These two only if the trace says how many instructions it stands for. */
  readonly instructions?: number;
  readonly missesPer1000Instructions?: number;
  readonly engine?: EngineName;
}
