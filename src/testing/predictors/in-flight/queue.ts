import { LatchworkError } from "../../../netlist/errors.js";
import { asPrediction, checkAnswer } from "../answers.js";
import type { SpeculativeModel } from "../model.js";

const LONGEST_RECOVERY = 65_535;

/** What is on a speculative predictor's ports in one cycle. */
export class Cycle {
  fetch: number = 0;
  pc: number = 0;
  resolve: number = 0;
  resolveTag: number = 0;
  taken: number = 0;
  commit: number = 0;

  ready: number = 0;
  recovering: number = 0;
  tag: number = 0;
  /** It matters only while `fetch` and `ready` are both high. */
  prediction: number = 0;
}

export const INPUTS = ["fetch", "pc", "resolve", "resolveTag", "taken", "commit"] as const;

/** The branches in flight, which turns a cycle on the ports into calls of a model. */
export class BranchQueue {
  oldest: number = 0;
  count: number = 0;
  recoveryLeft: number = 0;
  readonly isResolved: Uint8Array;
  /** The prediction until the branch resolves, and then the outcome. */
  private readonly direction: Uint8Array;

  constructor(
    private readonly model: SpeculativeModel,
    readonly slots: number,
  ) {
    this.isResolved = new Uint8Array(slots);
    this.direction = new Uint8Array(slots);
  }

  /** The tag of the branch that has `age` older ones before it. */
  tagAt(age: number): number {
    return this.oldest + age - (this.oldest + age < this.slots ? 0 : this.slots);
  }

  get canCommit(): boolean {
    return this.count > 0 && this.isResolved[this.oldest] === 1;
  }

  isMisprediction(tag: number, taken: number): boolean {
    return taken !== this.direction[tag];
  }

  /** Takes the cycle's inputs, and fills in its outputs. */
  step(cycle: Cycle): void {
    const { resolveTag, taken } = cycle;
    const tag = (cycle.tag = this.tagAt(this.count));
    cycle.ready = 0;
    cycle.recovering = Number(this.recoveryLeft > 0);
    if (this.recoveryLeft > 0) return void this.recoveryLeft--;

    const age = resolveTag - this.oldest + (resolveTag < this.oldest ? this.slots : 0);
    if (cycle.resolve && (resolveTag >= this.slots || age >= this.count || this.isResolved[resolveTag]))
      throw new LatchworkError(`the stimulus resolves tag ${resolveTag}, but no branch with that tag is waiting`);
    if (cycle.commit && !this.canCommit)
      throw new LatchworkError("the stimulus commits a branch that has not resolved in an earlier cycle");

    if (cycle.resolve && this.isMisprediction(resolveTag, taken)) {
      this.direction[resolveTag] = taken;
      this.count = age + 1;
      this.recoveryLeft = checkAnswer(
        this.model.repair(resolveTag, taken === 1) ?? 0,
        LONGEST_RECOVERY,
        "the cycles from repair()",
      );
    } else cycle.ready = Number(this.count < this.slots);
    if (cycle.resolve) this.isResolved[resolveTag] = 1;
    if (cycle.fetch && cycle.ready) {
      cycle.prediction = this.direction[tag] = asPrediction(this.model.fetch(cycle.pc, tag));
      this.isResolved[tag] = 0;
      this.count++;
    }
    if (cycle.commit) {
      this.model.commit(this.oldest, this.direction[this.oldest] === 1);
      this.oldest = this.tagAt(1);
      this.count--;
    }
  }
}
