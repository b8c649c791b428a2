import type { DecodedInstruction, RecordModel, RecordPrediction, TraceRecord } from "latchwork";
import { ChooserModel, GshareModel } from "latchwork/models";
import { rivalChooser, rivalGshare } from "../rival-gshare.js";
import type { BpvpParameters } from "./parameters.js";
import { type InputGuess, RegisterGuessesModel } from "./register-guesses-model.js";

/** A branch that was wrong counts as that even if its values were right, as they can be when they are cut short. */
const CLASSES = [
  ...["confidentValueRight", "confidentBranchRight", "confidentBranchWrong"],
  ...["doubtedValueRight", "doubtedBranchRight", "doubtedBranchWrong"],
];
const [VALUE_RIGHT, BRANCH_RIGHT, BRANCH_WRONG, FIRST_DOUBTED] = [0, 1, 2, 3];

export class BpvpModel implements RecordModel {
  protected readonly registers: RegisterGuessesModel;
  private readonly hybrid: { readonly gshare: GshareModel; readonly chooser: ChooserModel } | undefined;
  private readonly classCounts: Float64Array = new Float64Array(CLASSES.length);

  constructor(parameters: BpvpParameters) {
    this.registers = new RegisterGuessesModel(parameters);
    if (parameters.hybrid)
      this.hybrid = {
        gshare: new GshareModel(rivalGshare(parameters)),
        chooser: new ChooserModel(rivalChooser(parameters.indexBits)),
      };
  }

  predict(branch: DecodedInstruction): RecordPrediction {
    const { outcome, confident } = this.registers.guessFor(branch);
    return { prediction: this.choose(branch.pc, outcome), confident };
  }

  update(record: TraceRecord): void {
    if (record.kind === "conditional") {
      const guess = this.registers.guessFor(record);
      this.classify(record, guess);
      this.trainBranch(record, guess);
    }
    this.registers.update(record);
  }

  /** The branches by class, as the guesses alone would have done: before any reversal or chooser. */
  counts(): Readonly<Record<string, number>> {
    return Object.fromEntries(CLASSES.map((name, at) => [name, this.classCounts[at]]));
  }

  protected choose(pc: number, byValues: boolean): boolean {
    const { hybrid } = this;
    return hybrid === undefined || hybrid.chooser.picksSecond(pc) ? byValues : hybrid.gshare.predict(pc);
  }

  protected trainBranch(branch: TraceRecord, guess: InputGuess): void {
    this.trainHybrid(branch, guess.outcome);
  }

  protected trainHybrid({ pc, taken }: TraceRecord, byValues: boolean): void {
    const { hybrid } = this;
    if (hybrid === undefined) return;
    hybrid.chooser.train(pc, hybrid.gshare.predict(pc) === taken, byValues === taken);
    hybrid.gshare.update(pc, taken);
  }

  private classify(branch: TraceRecord, { outcome, confident }: InputGuess): void {
    const first = confident ? 0 : FIRST_DOUBTED;
    if (outcome !== branch.taken) this.classCounts[first + BRANCH_WRONG]++;
    else this.classCounts[first + (this.registers.guessedRight(branch) ? VALUE_RIGHT : BRANCH_RIGHT)]++;
  }
}
