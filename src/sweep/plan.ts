import { createHash } from "node:crypto";
import type { PcShift } from "../formats/trace/decoder.js";
import type { Setting } from "./settings.js";

/** Where a worker finds a predictor. */
export interface PredictorSource {
  readonly argument: string;
  readonly top?: string;
}

export interface PlannedPredictor extends PredictorSource {
  readonly label: string;
  /** Of its source code, so that the results of an edited predictor are not taken up again. */
  readonly fingerprint: string;
  readonly hasCircuit: boolean;
  readonly readsRecords?: boolean;
  readonly settings: readonly Setting[];
}

/** All that a sweep will do. Each shard's file holds it, so merging needs neither the predictors nor the traces. */
export interface Plan {
  readonly predictors: readonly PlannedPredictor[];
  readonly traces: readonly string[];
  readonly pcShift: PcShift;
  /** Only so many from the start of each trace. */
  readonly branches?: number;
}

/** Number `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** A setting with its predictor. Results are kept under `key`, which does not depend on the rest of the plan. */
export interface Candidate extends Setting {
  readonly predictor: PlannedPredictor;
  readonly key: string;
}

export const DIGEST_DIGITS = 20;

export const digestOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, DIGEST_DIGITS);

export const candidatesOf = (plan: Plan): Candidate[] =>
  plan.predictors.flatMap((predictor) =>
    predictor.settings.map((setting) => ({
      ...setting,
      predictor,
      key: digestOf([predictor.fingerprint, setting.parameters]),
    })),
  );

export interface Work {
  readonly runs: readonly { readonly trace: string; readonly candidates: readonly Candidate[] }[];
  readonly timings: readonly Candidate[];
}

/** A shard takes a stretch of the runs, trace by trace, so that it has few traces to decode. */
export function workOf(plan: Plan, candidates: readonly Candidate[], { index, count }: Shard): Work {
  const [first, end] = [index - 1, index].map((edge) =>
    Math.floor((edge * candidates.length * plan.traces.length) / count),
  );
  const runs = plan.traces.map((trace, at) => ({
    trace,
    candidates: candidates.slice(...[first, end].map((edge) => Math.max(0, edge - at * candidates.length))),
  }));
  return {
    runs: runs.filter((run) => run.candidates.length > 0),
    timings: candidates.filter(({ predictor }, at) => predictor.hasCircuit && at % count === index - 1),
  };
}
