import type { DecodedInstruction, TraceRecord } from "latchwork";
import { CounterTableModel, type GshareModel, lowMask } from "latchwork/models";
import type { BackwardBranchParameters } from "../parameters.js";
import type { BranchTable } from "./branch-table.js";

const [WEAKLY_NOT_TAKEN, WEAKLY_TAKEN] = [1, 2];

/** The Branch Difference Predictor: a cache of gshare's mistakes, tagged by how far apart the operands last were. */
export class DifferenceTable implements BranchTable {
  private readonly pastDifferences: Int32Array;
  private readonly valid: Uint8Array;
  private readonly tags: Int32Array;
  private readonly counters: CounterTableModel;
  private readonly valueMask: number;

  constructor(
    { entryBits, cacheBits, valueBits }: BackwardBranchParameters,
    private readonly gshare: GshareModel,
  ) {
    this.pastDifferences = new Int32Array(2 ** entryBits);
    this.valid = new Uint8Array(2 ** cacheBits);
    this.tags = new Int32Array(2 ** cacheBits);
    this.counters = new CounterTableModel({ indexBits: cacheBits });
    this.valueMask = lowMask(valueBits);
  }

  answer({ pc }: DecodedInstruction): boolean | undefined {
    const line = this.lineOf(pc);
    const hits = this.valid[line] === 1 && this.tags[line] === this.pastDifferences[this.entryOf(pc)];
    return hits ? this.counters.predicts(line) : undefined;
  }

  update({ kind, pc, taken, valueA, valueB }: TraceRecord, answer: boolean | undefined): void {
    if (kind !== "conditional") return;
    const line = this.lineOf(pc);
    const entry = this.entryOf(pc);
    if (answer !== undefined) this.counters.train(line, taken);
    else if (this.gshare.predict(pc) !== taken) {
      this.valid[line] = 1;
      this.tags[line] = this.pastDifferences[entry];
      this.counters.write(line, taken ? WEAKLY_TAKEN : WEAKLY_NOT_TAKEN);
    }
    this.pastDifferences[entry] = (valueA - valueB) & this.valueMask;
  }

  private entryOf(pc: number): number {
    return pc & (this.pastDifferences.length - 1);
  }

  private lineOf(pc: number): number {
    return (pc ^ this.gshare.history.value) & (this.tags.length - 1);
  }
}
