import type { TraceRecord } from "../../../formats/trace/records.js";
import { sum } from "../../../netlist/groups.js";
import type { FrontEnd } from "./front-end.js";
import { abstains, type Predicted, type RecordPrediction } from "./model.js";

/** The base predictor's misses, and how well they were foreseen. Rates are in percent, and null if nothing counts. */
export interface ConfidenceScore {
  readonly baseMispredictions: number;
  readonly low: number;
  readonly lowAndMispredicted: number;
  readonly reversed: number;
  readonly rightlyReversed: number;
  /** Spec: the share of the misses that had low confidence. */
  readonly coverage: number | null;
  /** PVN: the share of the low-confidence predictions that were misses. */
  readonly accuracy: number | null;
}

export interface ValueScore {
  readonly writes: number;
  readonly predicted: number;
  readonly right: number;
  /** Right of all the writes, in percent. */
  readonly accuracy: number | null;
  /** Right of those that it predicted, in percent. */
  readonly confidence: number | null;
}

/** The gated front end beside one with neither gating nor reversal. */
export interface GatingScore {
  readonly cycles: number;
  readonly fetched: number;
  readonly ungatedCycles: number;
  readonly ungatedFetched: number;
  /** U: how many fewer instructions are fetched, in percent. */
  readonly fetchSaved: number | null;
  /** How much performance is lost, in percent. */
  readonly loss: number | null;
}

/** What only some predictors have. */
export interface RecordScores {
  /** Of the mispredictions, those that were rightly predicted taken. */
  readonly wrongTargets?: number;
  readonly confidence?: ConfidenceScore;
  readonly gating?: GatingScore;
  readonly values?: ValueScore;
  /** From the model's `counts()`. */
  readonly counts?: Readonly<Record<string, number>>;
}

const share = (part: number, whole: number): number | null => (whole === 0 ? null : (100 * part) / whole);

const confidenceScore = (counts: Omit<ConfidenceScore, "coverage" | "accuracy">): ConfidenceScore => ({
  ...counts,
  coverage: share(counts.lowAndMispredicted, counts.baseMispredictions),
  accuracy: share(counts.lowAndMispredicted, counts.low),
});

export const valueScore = (counts: Omit<ValueScore, "accuracy" | "confidence">): ValueScore => ({
  ...counts,
  accuracy: share(counts.right, counts.writes),
  confidence: share(counts.right, counts.predicted),
});

const gatingScore = (counts: Omit<GatingScore, "fetchSaved" | "loss">): GatingScore => ({
  ...counts,
  fetchSaved: share(counts.ungatedFetched - counts.fetched, counts.ungatedFetched),
  loss: share(counts.cycles - counts.ungatedCycles, counts.cycles),
});

/** Each field summed, or nothing if no trace has the group. */
function pooled<Group extends object>(groups: readonly (Group | undefined)[]): Group | undefined {
  const sums: Record<string, number> = {};
  for (const [name, count] of groups.flatMap((group) => Object.entries<number>(group ?? {})))
    sums[name] = (sums[name] ?? 0) + count;
  return groups.some(Boolean) ? (sums as Group) : undefined;
}

/** The scores of several traces as those of one. The rates are worked out again from the summed counts. */
export function totalScores(all: readonly RecordScores[]): RecordScores {
  const confidence = pooled(all.map((scores) => scores.confidence));
  const gating = pooled(all.map((scores) => scores.gating));
  const values = pooled(all.map((scores) => scores.values));
  const wrongTargets = all.flatMap((scores) => scores.wrongTargets ?? []);
  return {
    wrongTargets: wrongTargets.length > 0 ? sum(wrongTargets) : undefined,
    confidence: confidence && confidenceScore(confidence),
    gating: gating && gatingScore(gating),
    values: values && valueScore(values),
    counts: pooled(all.map((scores) => scores.counts)),
  };
}

/** Counts how the answers fared. */
export class Scorecard {
  scored: number = 0;
  mispredictions: number = 0;
  private wrongTargets: number = 0;
  private predicted: number = 0;
  private estimated: boolean = false;
  private readonly estimates: Record<Exclude<keyof ConfidenceScore, "coverage" | "accuracy">, number> = {
    ...{ baseMispredictions: 0, low: 0, lowAndMispredicted: 0, reversed: 0, rightlyReversed: 0 },
  };

  /** A value is right if its low `valueBits` bits are. */
  constructor(
    private readonly predicts: Predicted,
    private readonly valueBits: number,
  ) {}

  /** Gives whether it was a miss. */
  add(record: TraceRecord, answer: RecordPrediction): boolean {
    const isMiss = this.predicts === "value" ? this.missesValue(record, answer) : this.missesBranch(record, answer);
    this.scored++;
    this.mispredictions += Number(isMiss);
    return isMiss;
  }

  scores(frontEnds: readonly [gated: FrontEnd, plain: FrontEnd] | undefined): RecordScores {
    const { predicts, scored: writes, predicted } = this;
    const [gated, plain] = frontEnds ?? [];
    return {
      wrongTargets: predicts === "target" ? this.wrongTargets : undefined,
      confidence: this.estimated ? confidenceScore(this.estimates) : undefined,
      gating:
        gated &&
        plain &&
        gatingScore({
          ...{ cycles: gated.cycles, fetched: gated.fetched },
          ...{ ungatedCycles: plain.cycles, ungatedFetched: plain.fetched },
        }),
      values: predicts === "value" ? valueScore({ writes, predicted, right: writes - this.mispredictions }) : undefined,
    };
  }

  private missesValue({ result }: TraceRecord, answer: RecordPrediction): boolean {
    if (abstains(answer)) return true;
    this.predicted++;
    return (answer.predictedValue! ^ result) << (32 - this.valueBits) !== 0;
  }

  private missesBranch({ taken, target }: TraceRecord, answer: RecordPrediction): boolean {
    const isWrong = Boolean(answer.prediction) !== taken;
    if (answer.lowConfidence !== undefined) {
      const { estimates } = this;
      const [low, reversed] = [Number(answer.lowConfidence), Number(answer.reversed ?? 0)];
      const baseMissed = Number(isWrong) ^ reversed;
      this.estimated = true;
      estimates.baseMispredictions += baseMissed;
      estimates.low += low;
      estimates.lowAndMispredicted += low & baseMissed;
      estimates.reversed += reversed;
      estimates.rightlyReversed += reversed & baseMissed;
    }
    if (isWrong || !taken || this.predicts !== "target" || answer.predictedTarget === target) return isWrong;
    this.wrongTargets++;
    return true;
  }
}
