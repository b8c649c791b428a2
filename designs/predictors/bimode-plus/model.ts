import type { Explanation } from "latchwork";
import { BimodeModel } from "../../bimode/model.js";
import type { BimodePlusParameters } from "./parameters.js";

// An entry's mode is the set of outcomes that it has seen: the taken flag above the untaken one.
const MODES = ["init", "all untaken", "all taken", "counter"] as const;
const ALL_UNTAKEN: number = 0b01;
const COUNTER: number = 0b11;

/** Bi-mode, but a branch stays out of the direction banks until its choice entry has seen both outcomes. */
export class BimodePlusModel extends BimodeModel {
  private readonly modes: Uint8Array;
  private readonly choiceMask: number;

  constructor(parameters: BimodePlusParameters) {
    super(parameters);
    this.modes = new Uint8Array(1 << parameters.choiceBits);
    this.choiceMask = this.modes.length - 1;
  }

  override predict(pc: number): boolean {
    const mode = this.modes[pc & this.choiceMask];
    return mode === COUNTER ? super.predict(pc) : mode !== ALL_UNTAKEN;
  }

  override update(pc: number, taken: boolean): void {
    const entry = pc & this.choiceMask;
    const mode = this.modes[entry];
    if (mode === COUNTER) return super.update(pc, taken);
    this.modes[entry] = mode | (1 << Number(taken));
    // The old flags become the counter, which so leans weakly the way that the branch used to go.
    if (this.modes[entry] === COUNTER) this.choice.write(pc, mode);
    this.history.push(taken);
  }

  override explain(pc: number): Explanation {
    if (this.modes[pc & this.choiceMask] !== COUNTER) return { source: "plus mode" };
    return { ...super.explain(pc), source: "direction banks" };
  }

  census(): Readonly<Record<string, number>> {
    const counts: Record<string, number> = { init: 0, "all taken": 0, "all untaken": 0, counter: 0 };
    for (const mode of this.modes) counts[MODES[mode]]++;
    return counts;
  }
}
