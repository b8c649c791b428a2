import { Random } from "../../../gatesim/random.js";
import type { PredictorModel } from "../model.js";
import { type BranchQueue, Cycle } from "./queue.js";

const [FETCH_CHANCE, COMMIT_CHANCE, WRONG_PATH_MISS_CHANCE] = [0.85, 0.9, 0.1];
/** A fixed delay hides much of the harm of a stale history, so the longest wait is drawn again this often. */
const FETCHES_PER_PACE = 16;
const SUCCESSOR_BITS = 16;
const NONE = -1;

const successorIndex = (pc: number, taken: number): number =>
  Math.imul(2 * pc + taken, 0x9e3779b1) >>> (32 - SUCCESSOR_BITS);

/**
 * A processor's front end, as far as a predictor sees it. Given only the right path, it fetches ahead, follows a wrong path
 * after each misprediction, resolves branches out of order and commits them in order. Its chances are seeded.
 */
export class FetchMachine implements PredictorModel {
  private readonly random: Random = new Random(1);
  private readonly cycle: Cycle = new Cycle();
  /** The branch that last followed each branch and outcome, which is where a wrong path goes. */
  private readonly successors: Uint32Array = new Uint32Array(2 ** SUCCESSOR_BITS);
  private readonly addresses: Uint32Array;
  private readonly outcomes: Uint8Array;
  private readonly due: Float64Array;
  private now: number = 0;
  private fetches: number = 0;
  private longestWait: number = 1;
  private lastStep: number = 0;
  /** The tag of the mispredicted branch on the right path, until it resolves. */
  private culprit: number = NONE;
  private wrongPc: number = 0;
  private awaitsOutcome: boolean = false;

  /** `onCycle` is told each cycle, and whether it fetched the branch that was asked for. */
  constructor(
    private readonly queue: BranchQueue,
    private readonly onCycle?: (cycle: Cycle, isLast: boolean) => void,
  ) {
    this.addresses = new Uint32Array(queue.slots);
    this.outcomes = new Uint8Array(queue.slots);
    this.due = new Float64Array(queue.slots);
  }

  predict(pc: number): boolean {
    while (!this.awaitsOutcome) {
      if (this.queue.recoveryLeft > 0) this.wait();
      else this.awaitsOutcome = this.advance(pc);
      this.onCycle?.(this.cycle, this.awaitsOutcome);
    }
    return this.cycle.prediction === 1;
  }

  update(pc: number, taken: boolean): void {
    const isWrong = this.predict(pc) !== taken;
    const { tag, prediction } = this.cycle;
    this.awaitsOutcome = false;
    this.outcomes[tag] = Number(taken);
    this.successors[this.lastStep] = pc;
    this.lastStep = successorIndex(pc, Number(taken));
    if (!isWrong) return;
    this.culprit = tag;
    this.wrongPc = this.after(pc, prediction);
  }

  /** No chance is drawn, so a slow recovery leaves the order of the events as it is. */
  private wait(): void {
    this.cycle.resolve = this.cycle.commit = 0;
    this.queue.step(this.cycle);
  }

  /** One cycle. True if it fetched `pc`. */
  private advance(pc: number): boolean {
    const { cycle, queue, random } = this;
    const isOnRightPath = this.culprit === NONE;
    const resolving = this.oldestDue();
    cycle.fetch = Number(random.chance(FETCH_CHANCE));
    cycle.pc = isOnRightPath ? pc : this.wrongPc;
    cycle.commit = Number(queue.canCommit && random.chance(COMMIT_CHANCE));
    cycle.resolve = Number(resolving !== NONE);
    if (resolving !== NONE) [cycle.resolveTag, cycle.taken] = [resolving, this.outcomes[resolving]];
    const isRepair = resolving !== NONE && queue.isMisprediction(resolving, cycle.taken);
    queue.step(cycle);
    this.now++;

    if (resolving === this.culprit) this.culprit = NONE;
    if (isRepair) this.wrongPc = this.after(this.addresses[resolving], cycle.taken);
    if (!cycle.fetch || !cycle.ready) return false;
    if (this.fetches++ % FETCHES_PER_PACE === 0) this.longestWait = 1 + random.below(2 * queue.slots);
    this.due[cycle.tag] = this.now + random.below(this.longestWait);
    this.addresses[cycle.tag] = cycle.pc;
    if (isOnRightPath) return true;
    this.outcomes[cycle.tag] = cycle.prediction ^ Number(random.chance(WRONG_PATH_MISS_CHANCE));
    this.wrongPc = this.after(cycle.pc, cycle.prediction);
    return false;
  }

  private oldestDue(): number {
    const { queue } = this;
    for (let age = 0; age < queue.count; age++) {
      const tag = queue.tagAt(age);
      if (queue.isResolved[tag] === 0 && this.due[tag] <= this.now) return tag;
    }
    return NONE;
  }

  /** A way that the trace has never gone leads to the next address. */
  private after(pc: number, taken: number): number {
    return this.successors[successorIndex(pc, taken)] || (pc + 1) >>> 0;
  }
}
