import type { DecodedInstruction, RecordModel, RecordPrediction, TraceRecord } from "latchwork";
import { GshareModel } from "latchwork/models";
import { rivalGshare } from "../rival-gshare.js";
import type { BranchTable } from "./behaviour/branch-table.js";
import { DifferenceTable } from "./behaviour/difference.js";
import { PrecomputedTable } from "./behaviour/precomputed.js";
import { ResolvedTable } from "./behaviour/resolved.js";
import { SniffingTable } from "./behaviour/sniffing.js";
import type { BackwardBranchParameters } from "./parameters.js";

/** A table's answer overrides gshare's or, without a gshare, a guess of not taken. */
class OverridingModel implements RecordModel {
  private answers: number = 0;
  private wrongAnswers: number = 0;

  constructor(
    private readonly table: BranchTable,
    private readonly gshare?: GshareModel,
  ) {}

  predict(branch: DecodedInstruction): RecordPrediction {
    const answer = this.table.answer(branch);
    return { prediction: answer ?? this.gshare?.predict(branch.pc) ?? false, answered: answer !== undefined };
  }

  update(record: TraceRecord): void {
    if (record.kind !== "conditional") return this.table.update(record, undefined);
    const answer = this.table.answer(record);
    if (answer !== undefined) this.answers++;
    if (answer === !record.taken) this.wrongAnswers++;
    this.table.update(record, answer);
    this.gshare?.update(record.pc, record.taken);
  }

  counts(): Readonly<Record<string, number>> {
    return { answers: this.answers, wrongAnswers: this.wrongAnswers };
  }
}

export function backwardBranchModel(parameters: BackwardBranchParameters): RecordModel {
  const { scheme } = parameters;
  if (scheme === "precomputed") return new OverridingModel(new PrecomputedTable(parameters));
  const gshare = new GshareModel(rivalGshare(parameters));
  if (scheme === "difference") return new OverridingModel(new DifferenceTable(parameters, gshare), gshare);
  const LoopTable = scheme === "sniffing" ? SniffingTable : ResolvedTable;
  return new OverridingModel(new LoopTable(parameters), gshare);
}
