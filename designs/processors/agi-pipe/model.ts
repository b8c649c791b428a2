import type { PredictorModel } from "latchwork";
import type { Hazards, Transfer } from "../mips/core.js";

/** A base register waits for any result, and nothing else waits. */
export const agiInterlocks: Hazards["interlocks"] = (_, { isBase }) => isBase;

/** A branch is guessed in AD, N cycles before it is decided. */
export class AgiHazards implements Hazards {
  readonly interlocks: Hazards["interlocks"] = agiInterlocks;
  /** Outcomes that the predictor has yet to hear of, oldest first. */
  private readonly outcomes: { pc: number; taken: boolean; cycle: number }[] = [];

  constructor(
    readonly cacheCycles: number,
    private readonly predictor: PredictorModel,
  ) {}

  mispredicts({ address, taken, hasLateTarget }: Transfer, cycle: number): boolean {
    if (taken === undefined) return hasLateTarget;
    const pc = address / 4;
    this.trainBefore(cycle - this.cacheCycles);
    this.outcomes.push({ pc, taken, cycle });
    return Boolean(this.predictor.predict(pc)) !== taken;
  }

  drain(): void {
    this.trainBefore(Infinity);
  }

  private trainBefore(cycle: number): void {
    while (this.outcomes.length > 0 && this.outcomes[0].cycle < cycle) {
      const { pc, taken } = this.outcomes.shift()!;
      this.predictor.update(pc, taken);
    }
  }
}
