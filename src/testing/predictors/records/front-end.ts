import { LatchworkError } from "../../../netlist/errors.js";

/** The pipeline that a confidence estimator gates. */
export interface FrontEndOptions {
  /** Instructions fetched in a cycle. */
  readonly fetchWidth: number;
  /** Cycles from a branch's fetch to its resolution. */
  readonly resolveCycles: number;
}

/** The estimator's side of the gate. */
interface Gate {
  isGated(): boolean;
  resolveLowConfidence(): void;
}

/**
 * Times the fetching of a trace. A trace has no wrong paths, so each cycle behind a mispredicted branch wastes a full fetch
 * unless the gate is shut. Without a gate it is the machine to compare with.
 */
export class FrontEnd {
  /** On the right path and on wrong ones. */
  fetched: number = 0;
  /** The next free place, as cycle * fetchWidth + its position in the cycle. */
  private slot: number = 0;
  /** The cycles in which the doubted branches in flight resolve, oldest first. */
  private readonly doubted: number[] = [];

  constructor(
    private readonly options: FrontEndOptions,
    private readonly gate?: Gate,
  ) {}

  get cycles(): number {
    return Math.ceil(this.slot / this.options.fetchWidth);
  }

  /** Fetches on the right path, once the gate is open. */
  fetch(instructions: number): void {
    this.slot = Math.max(this.slot, this.waitForGate() * this.options.fetchWidth) + instructions;
    this.fetched += instructions;
    this.resolveBefore(this.cycles - 1);
  }

  /** The last instruction fetched was a branch, and has been predicted. */
  branch(isDoubted: boolean, isMispredicted: boolean): void {
    const { fetchWidth, resolveCycles } = this.options;
    const refetch = this.cycles + resolveCycles;
    if (isDoubted) this.doubted.push(refetch - 1);
    if (!isMispredicted) return;
    this.fetched += fetchWidth * (refetch - Math.max(this.cycles, this.waitForGate()));
    this.resolveBefore(refetch);
    this.slot = refetch * fetchWidth;
  }

  /** The first cycle in which the gate is open, or 0 if it is open now. */
  private waitForGate(): number {
    let opens = 0;
    while (this.gate?.isGated()) {
      if (this.doubted.length === 0)
        throw new LatchworkError(
          "the predictor's model keeps fetch gated with no low-confidence branch in flight",
          "Count a branch from its update() to a call of resolveLowConfidence().",
        );
      opens = this.resolveOldest() + 1;
    }
    return opens;
  }

  private resolveBefore(cycle: number): void {
    while (this.doubted.length > 0 && this.doubted[0] < cycle) this.resolveOldest();
  }

  private resolveOldest(): number {
    this.gate!.resolveLowConfidence();
    return this.doubted.shift()!;
  }
}
