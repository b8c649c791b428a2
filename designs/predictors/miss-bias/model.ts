import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel, pushOutcome, TaggedTableModel } from "latchwork/models";
import type { MissBiasParameters } from "./parameters.js";

const CONFIDENT: number = 3;

/** The predictor that a hard branch has to itself. Its tables outlive their owner. */
class PrivatePredictor {
  /** How much more often it was wrong than the base. */
  failures: number = 0;
  private history: number = 0;
  private readonly directions: CounterTableModel;
  private readonly confidence: CounterTableModel;

  constructor(private readonly patternBits: number) {
    this.directions = new CounterTableModel({ indexBits: patternBits });
    this.confidence = new CounterTableModel({ indexBits: patternBits, counterInit: 0 });
  }

  changeOwner(): void {
    this.history = 0;
    this.failures = 0;
  }

  isConfident(): boolean {
    return this.confidence.read(this.history) === CONFIDENT;
  }

  predict(): boolean {
    return this.directions.predicts(this.history);
  }

  update(taken: boolean): void {
    if (this.predict() === taken) this.confidence.train(this.history, true);
    else this.confidence.write(this.history, 0);
    this.directions.train(this.history, taken);
    this.history = pushOutcome(this.history, taken, this.patternBits);
  }
}

/** Finds the branches that `base` misses most, and overrides it for them. */
export class MissBiasModel implements PredictorModel {
  /** The base's, if it has one. */
  readonly census: PredictorModel["census"];
  private readonly missTable: TaggedTableModel;
  private readonly misses: Uint8Array;
  private readonly mostMisses: number;
  private readonly hardBranches: TaggedTableModel;
  private readonly predictors: readonly PrivatePredictor[];
  private readonly mostFailures: number;

  constructor(
    private readonly base: PredictorModel,
    parameters: MissBiasParameters,
  ) {
    this.census = base.census?.bind(base);
    this.missTable = new TaggedTableModel({ setBits: parameters.missTableSetBits, ways: parameters.missTableWays });
    this.misses = new Uint8Array(this.missTable.slots);
    this.mostMisses = (1 << parameters.missCounterBits) - 1;
    this.hardBranches = new TaggedTableModel({ setBits: 0, ways: parameters.hardBranches });
    this.predictors = Array.from(
      { length: parameters.hardBranches },
      () => new PrivatePredictor(parameters.patternBits),
    );
    this.mostFailures = (1 << parameters.failureBits) - 1;
  }

  predict(pc: number): boolean {
    return this.overriderOf(pc)?.predict() ?? this.base.predict(pc);
  }

  update(pc: number, taken: boolean): void {
    const baseWasRight = this.base.predict(pc) === taken;
    this.base.update(pc, taken);
    const isHard = this.countMiss(pc, !baseWasRight);
    const slot = this.hardBranches.find(pc);
    if (slot >= 0) this.trainPrivate(slot, taken, baseWasRight);
    // Looked up again, as training may have cost the branch its place.
    if (isHard && this.hardBranches.find(pc) < 0) this.predictors[this.hardBranches.install(pc)].changeOwner();
  }

  explain(pc: number): Explanation {
    const { counter, history }: Explanation = this.base.explain?.(pc) ?? {};
    return this.overriderOf(pc) ? { source: "add-on", history } : { source: "base", counter, history };
  }

  private overriderOf(pc: number): PrivatePredictor | undefined {
    const slot = this.hardBranches.find(pc);
    return slot >= 0 && this.predictors[slot].isConfident() ? this.predictors[slot] : undefined;
  }

  /** True when the branch's count fills, and starts again. */
  private countMiss(pc: number, missed: boolean): boolean {
    let slot = this.missTable.find(pc);
    if (slot >= 0) this.missTable.touch(slot);
    else {
      slot = this.missTable.install(pc);
      this.misses[slot] = 0;
    }
    this.misses[slot] += Number(missed);
    if (this.misses[slot] < this.mostMisses) return false;
    this.misses[slot] = 0;
    return true;
  }

  private trainPrivate(slot: number, taken: boolean, baseWasRight: boolean): void {
    const predictor = this.predictors[slot];
    const wasRight = predictor.predict() === taken;
    predictor.update(taken);
    if (wasRight === baseWasRight) return;
    if (wasRight) {
      predictor.failures = Math.max(predictor.failures - 1, 0);
      this.hardBranches.touch(slot);
    } else if (++predictor.failures === this.mostFailures) this.hardBranches.release(slot);
  }
}
