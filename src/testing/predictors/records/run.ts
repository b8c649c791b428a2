import type { TraceRecord } from "../../../formats/trace/records.js";
import type { Simulator } from "../../../gatesim/simulator.js";
import { RegisterAnalyser } from "../analyses/registers.js";
import { type AnalysisOptions, StaticBranches } from "../analyses/static-branches.js";
import type { BranchMismatch, TraceScores } from "../result.js";
import { followCycles } from "./gates.js";
import type { RecordPrediction } from "./model.js";
import type { PortMasks } from "./ports.js";
import type { RecordProtocol } from "./protocol.js";
import { Scorecard } from "./scorecard.js";
import { type RecordCycle, Stepper } from "./stepper.js";

/** A fresh record predictor on its way through one trace, with or without its gates. */
export class RecordRun {
  private readonly stepper: Stepper;
  private readonly card: Scorecard;
  private readonly branches: StaticBranches | undefined;
  private readonly registers: RegisterAnalyser | undefined;
  private readonly ports: PortMasks | undefined;
  /** Those that the gates have yet to go through. */
  private readonly cycles: RecordCycle[] = [];
  private mismatches: number = 0;
  private firstMismatch: BranchMismatch | undefined;

  constructor(
    protocol: RecordProtocol,
    private readonly sim?: Simulator,
    analyze?: AnalysisOptions,
  ) {
    const { setting } = protocol;
    this.card = new Scorecard(setting.predicts, setting.valueBits);
    this.ports = sim && protocol.ports();
    if (analyze && setting.predicts === "value") this.registers = new RegisterAnalyser();
    else if (analyze) this.branches = new StaticBranches(analyze);
    this.stepper = new Stepper(setting, (cycle) => {
      if (sim) this.cycles.push(cycle);
      else this.score(cycle.record, cycle.answer);
    });
  }

  feed(records: readonly TraceRecord[]): void {
    for (const record of records) this.stepper.step(record);
    if (!this.sim) return;
    for (const { record, model, gates, wrongOutput } of followCycles(this.sim, this.ports!, this.cycles.splice(0))) {
      if (wrongOutput !== undefined) {
        this.mismatches++;
        this.firstMismatch ??= {
          ...{ branch: this.card.scored, pc: record?.pc ?? 0, output: wrongOutput },
          ...{ gates: Boolean(gates?.prediction), model: Boolean(model?.prediction) },
        };
      }
      this.score(record, gates);
    }
  }

  finish(pcShift: number): TraceScores {
    const { card, stepper, mismatches, firstMismatch } = this;
    return {
      ...{ branches: card.scored, mispredictions: card.mispredictions, mismatches, firstMismatch },
      ...card.scores(stepper.frontEnds),
      counts: stepper.model.counts?.(),
      analysis: this.branches?.finish(pcShift),
      registers: this.registers?.finish(),
    };
  }

  private score(record: TraceRecord | undefined, answer: RecordPrediction | undefined): void {
    if (!record || !answer || answer.skipped) return;
    const isMiss = this.card.add(record, answer);
    this.branches?.add(record.pc, Number(record.taken), Number(isMiss));
    this.registers?.add(record, answer, isMiss);
  }
}
