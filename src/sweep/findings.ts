import type { TraceField } from "../formats/trace/records.js";
import type { Predicted } from "../testing/predictors/records/model.js";
import type { Candidate } from "./plan.js";

export interface SpooledRecords {
  readonly count: number;
  readonly fields: readonly TraceField[];
  readonly digest: string;
}

/** Percentages beside the miss rate, by name. */
export type Measures = Readonly<Record<string, number | null>>;

/** `digest` is that of the decoded branches, so it does not depend on the file's name or packing. */
export interface TraceEntry {
  readonly kind: "trace";
  readonly file: string;
  readonly digest: string;
  readonly branches: number;
  readonly instructions?: number;
  /** If any predictor of the sweep reads them. */
  readonly records?: SpooledRecords;
}

export interface RunEntry {
  readonly kind: "run";
  readonly setting: string;
  readonly trace: string;
  readonly mispredictions: number;
  /** These three only of a record predictor, which may be scored on something other than the conditional branches. */
  readonly predicts?: Predicted;
  readonly scored?: number;
  readonly measures?: Measures;
}

interface TimingEntry {
  readonly kind: "timing";
  readonly setting: string;
  /** Neither is set if the design has no circuit of this size. */
  readonly cells?: number;
  /** Null for a circuit without state. */
  readonly minPeriod?: number | null;
}

export type Entry = TraceEntry | RunEntry | TimingEntry;

/** What a sweep has found so far. */
export class Findings {
  readonly traces: Map<string, TraceEntry> = new Map();
  readonly timings: Map<string, TimingEntry> = new Map();
  private readonly runs: Map<string, RunEntry> = new Map();

  add(entry: Entry): void {
    if (entry.kind === "trace") this.traces.set(entry.file, entry);
    else if (entry.kind === "timing") this.timings.set(entry.setting, entry);
    else this.runs.set(entry.setting + entry.trace, entry);
  }

  runOf({ key, predictor }: Candidate, file: string): (RunEntry & { readonly scored: number }) | undefined {
    const trace = this.traces.get(file);
    const run = this.runs.get(key + (predictor.readsRecords ? trace?.records : trace)?.digest);
    return run && { scored: trace!.branches, ...run };
  }
}
