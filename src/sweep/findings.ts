import type { Candidate } from "./plan.js";

/** `digest` is that of the decoded branches, so it does not depend on the file's name or packing. */
export interface TraceEntry {
  readonly kind: "trace";
  readonly file: string;
  readonly digest: string;
  readonly branches: number;
  readonly instructions?: number;
}

export interface RunEntry {
  readonly kind: "run";
  readonly setting: string;
  readonly trace: string;
  readonly mispredictions: number;
}

export interface TimingEntry {
  readonly kind: "timing";
  readonly setting: string;
  readonly cells: number;
  /** Null for a circuit without state. */
  readonly minPeriod: number | null;
}

export type Entry = TraceEntry | RunEntry | TimingEntry;

/** What a sweep has found so far. */
export class Findings {
  readonly traces: Map<string, TraceEntry> = new Map();
  readonly timings: Map<string, TimingEntry> = new Map();
  private readonly runs: Map<string, number> = new Map();

  add(entry: Entry): void {
    if (entry.kind === "trace") this.traces.set(entry.file, entry);
    else if (entry.kind === "timing") this.timings.set(entry.setting, entry);
    else this.runs.set(entry.setting + entry.trace, entry.mispredictions);
  }

  mispredictions({ key }: Candidate, file: string): number | undefined {
    return this.runs.get(key + this.traces.get(file)?.digest);
  }
}
