import { type DecodedInstruction, isTransfer, type RecordPrediction, type TraceRecord } from "latchwork";
import { lowMask, ReversalTableModel } from "latchwork/models";
import { BpvpModel } from "../bpvp/model.js";
import type { InputGuess } from "../bpvp/register-guesses-model.js";
import type { BpruParameters } from "./parameters.js";

/** The path history after a record. Every transfer adds the low two bits of its address. */
export function extendPath(path: number, { kind, pc }: DecodedInstruction, pathBits: number): number {
  if (!isTransfer(kind)) return path;
  return ((path << 2) | (pc & 3)) & lowMask(pathBits);
}

export class BpruModel extends BpvpModel {
  private readonly table: ReversalTableModel;
  private readonly pathBits: number;
  private readonly reverseConfident: boolean;
  private path: number = 0;
  private reversals: number = 0;
  private rightReversals: number = 0;

  constructor(parameters: BpruParameters) {
    super(parameters);
    const { reversalSetBits, reversalWays, reversalTagBits, pathBits, firstCount } = parameters;
    this.table = new ReversalTableModel({
      setBits: reversalSetBits,
      ways: reversalWays,
      tagBits: reversalTagBits,
      firstCount,
    });
    this.pathBits = pathBits;
    this.reverseConfident = parameters.reverseConfident;
  }

  override predict(branch: DecodedInstruction): RecordPrediction {
    const guess = this.registers.guessFor(branch);
    const reversed = this.mayReverse(guess) && this.table.reverses(this.keyOf(guess));
    return { prediction: this.choose(branch.pc, guess.outcome !== reversed), confident: guess.confident, reversed };
  }

  override update(record: TraceRecord): void {
    super.update(record);
    this.path = extendPath(this.path, record, this.pathBits);
  }

  override counts(): Readonly<Record<string, number>> {
    return { ...super.counts(), reversals: this.reversals, rightReversals: this.rightReversals };
  }

  protected override trainBranch(branch: TraceRecord, guess: InputGuess): void {
    let reversed = false;
    if (this.mayReverse(guess)) {
      const key = this.keyOf(guess);
      const wasWrong = guess.outcome !== branch.taken;
      reversed = this.table.reverses(key);
      this.table.train(key, wasWrong);
      if (reversed) this.reversals++;
      if (reversed && wasWrong) this.rightReversals++;
    }
    this.trainHybrid(branch, guess.outcome !== reversed);
  }

  private mayReverse({ confident }: InputGuess): boolean {
    return this.reverseConfident || !confident;
  }

  private keyOf({ producer, value }: InputGuess): number {
    return this.table.keyOf(producer, value, this.path);
  }
}
