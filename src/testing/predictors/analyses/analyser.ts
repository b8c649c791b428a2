import { asPrediction } from "../answers.js";
import type { PredictorModel } from "../model.js";
import type { Scorer } from "../score.js";
import { type BiasAnalysis, biasClassesOf } from "./bias-classes.js";
import { addToShare, emptyShare, type Share } from "./counts.js";
import { type HistoryAnalysis, HistoryOwners } from "./history-owners.js";
import { type AnalysisOptions, type BranchAnalysis, StaticBranches } from "./static-branches.js";
import { type AliasingAnalysis, Streams } from "./streams.js";

/** Where the misses come from. The optional parts need the model's `explain` or `census`. */
export interface TraceAnalysis extends BranchAnalysis {
  /** How one-sided the branches at each counter are. */
  readonly bias?: BiasAnalysis;
  /** How often branches shared a counter, and to what effect. */
  readonly aliasing?: AliasingAnalysis;
  /** The cost of sharing per-address histories. */
  readonly histories?: HistoryAnalysis;
  /** What each part of the predictor answered. */
  readonly sources?: Readonly<Record<string, Readonly<Share>>>;
  /** What the model's `census` gave at the end. */
  readonly census?: Readonly<Record<string, number>>;
}

/** Scores a model while it keeps what the analyses need. That grows with the program, not with the trace. */
export class Analyser {
  private readonly branches: StaticBranches;
  private readonly streams: Streams = new Streams();
  private readonly owners: HistoryOwners = new HistoryOwners();
  private readonly sources: Map<string, Share> = new Map();

  constructor(
    private readonly model: PredictorModel,
    options: AnalysisOptions,
  ) {
    this.branches = new StaticBranches(options);
  }

  readonly score: Scorer = ({ count, pc, taken }, predictions) => {
    let misses = 0;
    for (let at = 0; at < count; at++) {
      const { counter, history, source } = this.model.explain?.(pc[at]) ?? {};
      predictions[at] = asPrediction(this.model.predict(pc[at]));
      this.model.update(pc[at], taken[at] === 1);
      const missed = predictions[at] ^ taken[at];
      const branch = this.branches.add(pc[at], taken[at], missed);
      if (counter !== undefined) this.streams.add(branch, counter, taken[at], missed);
      if (history !== undefined) this.owners.add(branch, history, missed);
      if (source !== undefined) {
        if (!this.sources.has(source)) this.sources.set(source, emptyShare());
        addToShare(this.sources.get(source)!, 1, missed);
      }
      misses += missed;
    }
    return misses;
  };

  finish(pcShift: number): TraceAnalysis {
    const { streams, sources } = this;
    const histories = this.owners.result;
    const hasCounters = streams.aliasing.branches > 0;
    return {
      ...this.branches.finish(pcShift),
      bias: hasCounters ? biasClassesOf(streams) : undefined,
      aliasing: hasCounters ? streams.aliasing : undefined,
      histories: histories.steady.branches > 0 ? histories : undefined,
      sources: sources.size > 0 ? Object.fromEntries(sources) : undefined,
      census: this.model.census?.(),
    };
  }
}
