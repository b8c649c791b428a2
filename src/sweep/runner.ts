import { closeSync } from "node:fs";
import type { SourceLocation } from "../netlist/errors.js";
import type { Journal } from "./journal.js";
import type { Candidate, Plan, Work } from "./plan.js";
import { describeParameters } from "./points.js";
import type { Workers } from "./pool.js";
import { openSpool } from "./spool-file.js";
import type { SettingTask, Task } from "./tasks.js";

export interface Listeners {
  readonly onJob: () => void;
  readonly onWarning: (message: string) => void;
  readonly onDroppedBits: (place: SourceLocation) => void;
}

const taskFor = ({ predictor: { argument, top }, parameters, key }: Candidate): SettingTask => ({
  source: { argument, top },
  parameters,
  key,
});

const nameOf = ({ predictor, parameters }: Candidate): string =>
  `${predictor.label} ${describeParameters(parameters)}`.trim();

/** Hands out whatever the journal does not hold yet. */
export class Runner {
  /** The runs that were made, and those that the journal already held. */
  made: number = 0;
  resumed: number = 0;
  private readonly spools: Set<number> = new Set();

  constructor(
    private readonly plan: Plan,
    private readonly journal: Journal,
    private readonly workers: Workers,
    private readonly listeners: Listeners,
  ) {}

  /** No more traces are open than there are workers, which bounds the temporary files. */
  async run(runs: Work["runs"]): Promise<void> {
    const waiting = runs.values();
    const takeTraces = async (): Promise<void> => {
      for (const { trace, candidates } of waiting) await this.runTrace(trace, candidates);
    };
    await Promise.all(Array.from({ length: this.workers.count }, takeTraces));
  }

  async time(candidates: readonly Candidate[]): Promise<void> {
    const left = candidates.filter(({ key, predictor }) => predictor.hasCircuit && !this.journal.timings.has(key));
    await Promise.all(
      left.map((each) => this.carryOut({ kind: "timing", ...taskFor(each) }, `timing ${nameOf(each)}`)),
    );
  }

  /** The workers go first, since one may still be reading a spool. */
  async close(): Promise<void> {
    await this.workers.stop();
    for (const spool of this.spools) closeSync(spool);
  }

  private async runTrace(file: string, candidates: readonly Candidate[]): Promise<void> {
    const readsRecords = this.plan.predictors.some((predictor) => predictor.readsRecords);
    const spools = { branches: this.newSpool(), records: readsRecords ? this.newSpool() : undefined };
    await this.carryOut(
      { kind: "trace", spools, file, pcShift: this.plan.pcShift, most: this.plan.branches },
      `reading ${file}`,
    );
    const trace = this.journal.traces.get(file)!;
    const runOne = async (candidate: Candidate): Promise<void> => {
      if (this.journal.runOf(candidate, file)) this.resumed++;
      else {
        await this.carryOut(
          { kind: "run", spools, trace, ...taskFor(candidate) },
          `running ${nameOf(candidate)} on ${file}`,
        );
        this.made++;
      }
      this.listeners.onJob();
    };
    await Promise.all(candidates.map(runOne));
    for (const spool of Object.values(spools)) if (spool !== undefined && this.spools.delete(spool)) closeSync(spool);
  }

  private newSpool(): number {
    const spool = openSpool();
    this.spools.add(spool);
    return spool;
  }

  private async carryOut(task: Task, doing: string): Promise<void> {
    const { entry, droppedBitsAt, whyUntimed } = await this.workers.run(task, doing);
    if (droppedBitsAt) this.listeners.onDroppedBits(droppedBitsAt);
    if (whyUntimed) this.listeners.onWarning(`gave up ${doing}: ${whyUntimed}`);
    this.journal.record(entry);
  }
}
