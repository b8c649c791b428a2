import { assemble, type AssemblySettings, type Program } from "./assemble.js";
import { Field, Op } from "./logic-graph.js";
import { rootsOf } from "./schedule.js";
import type { IdleBits, Unroller } from "./unroller.js";

/** When a run has gone on long enough to repay more compiling: after this many cycles, and cycles times nodes. */
interface Threshold {
  cycles: number;
  work: number;
}

/** Tests lower these, so that short runs are tuned too. */
export const TUNING: { simplify: Threshold; idle: Threshold; cyclesWatched: number } = {
  simplify: { cycles: 200_000, work: 1e9 },
  idle: { cycles: 30_000, work: 2e8 },
  cyclesWatched: 1024,
};

export const cyclesToReach = ({ cycles, work }: Threshold, { size }: Program): number =>
  Math.max(cycles, work / (size + 1));

type Unroll = (idle?: IdleBits) => Unroller | undefined;

/** The program for a whole cycle. It is compiled quickly at first, and again with care once it has run for long. */
export class Cycle {
  private cyclesUntilSimplified: number;

  private constructor(
    public program: Program,
    private readonly unroll: Unroll,
    private readonly settings: AssemblySettings,
  ) {
    this.cyclesUntilSimplified = cyclesToReach(TUNING.simplify, program);
  }

  static of(unroll: Unroll, settings: AssemblySettings): Cycle | undefined {
    const unroller = unroll();
    return unroller && new Cycle(assemble(unroller, settings), unroll, settings);
  }

  noteRun(cycles: number): void {
    if ((this.cyclesUntilSimplified -= cycles) > 0) return;
    this.cyclesUntilSimplified = Infinity;
    this.program = assemble(this.unroll()!, { ...this.settings, simplified: true });
  }

  /** A program that is right only while some bits keep their values, unless it would have over `mostNodes`. */
  assuming(idle: IdleBits, mostNodes: number): Program | undefined {
    const unroller = this.unroll(idle);
    if (!unroller) return undefined;
    const { graph, effects } = unroller;
    const live = graph
      .countUses(rootsOf(effects))
      .filter((uses, node) => uses > 0 && graph.field(node, Field.op) > Op.load);
    return live.length + effects.length > mostNodes
      ? undefined
      : assemble(unroller, { ...this.settings, simplified: true });
  }
}
