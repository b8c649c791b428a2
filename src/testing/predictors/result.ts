import type { EngineName } from "../../gatesim/engine.js";
import type { TraceAnalysis } from "./analyses/analyser.js";
import type { RegisterAnalysis } from "./analyses/registers.js";
import type { RecordScores } from "./records/scores.js";

/** The first branch on which the gates and the model disagreed, counted from 0. */
export interface BranchMismatch {
  /** How many were scored before it. */
  readonly branch: number;
  /** Its address, after the shift. */
  readonly pc: number;
  /** What the gates predicted; true is taken. */
  readonly gates: boolean;
  /** What the model predicted: the same as `gates` if what differed was another output, or a prediction on a wrong path before it. */
  readonly model: boolean;
  /** Of a record predictor, the port that differed. */
  readonly output?: string;
}

/** How a predictor did on a trace. */
export interface TraceScores extends RecordScores {
  /** What was scored: conditional branches, or all transfers for a predictor of targets, or writes for one of values. */
  readonly branches: number;
  /** The misses of the gates if they ran, else those of the model. */
  readonly mispredictions: number;
  /** How often the gates and the model disagreed; 0 if the gates did not run. */
  readonly mismatches: number;
  /** Where they first did. */
  readonly firstMismatch?: BranchMismatch;
  /** With the option `analyze`. */
  readonly analysis?: TraceAnalysis;
  /** In place of `analysis`, for a predictor of values. */
  readonly registers?: readonly RegisterAnalysis[];
}

/** What `predictTrace` found. */
export interface TraceResult extends TraceScores {
  /** The name of a file's format. */
  readonly format?: string;
  /** How many low bits were dropped from a file's addresses. */
  readonly pcShift?: number;
  /** How many instructions the trace stands for, if it says. */
  readonly instructions?: number;
  /** Only with `instructions`. */
  readonly missesPer1000Instructions?: number;
  /** The engine that ran the gates, if they ran. */
  readonly engine?: EngineName;
}
