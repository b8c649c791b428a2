import { sum } from "../../../netlist/groups.js";

/** The base predictor's misses, and how well they were foreseen. Rates are in percent, and null if nothing counts. */
export interface ConfidenceScore {
  /** The misses before any reversal. */
  readonly baseMispredictions: number;
  /** The predictions that had low confidence. */
  readonly low: number;
  /** Those of them that were misses before any reversal. */
  readonly lowAndMispredicted: number;
  /** The predictions that were reversed. */
  readonly reversed: number;
  /** Those of them that so became right. */
  readonly rightlyReversed: number;
  /** Spec: the share of the misses that had low confidence. */
  readonly coverage: number | null;
  /** PVN: the share of the low-confidence predictions that were misses. */
  readonly accuracy: number | null;
}

/** How a predictor of values did. A rate is null if nothing counts. */
export interface ValueScore {
  /** The register writes that were scored. */
  readonly writes: number;
  /** Those on which it did not abstain. */
  readonly predicted: number;
  /** Those that it predicted rightly. */
  readonly right: number;
  /** Right of all the writes, in percent. */
  readonly accuracy: number | null;
  /** Right of those that it predicted, in percent. */
  readonly confidence: number | null;
}

/** The gated front end beside one with neither gating nor reversal. */
export interface GatingScore {
  /** The cycles that fetching the trace took. */
  readonly cycles: number;
  /** The instructions fetched, on wrong paths too. */
  readonly fetched: number;
  /** The cycles without gating or reversal. */
  readonly ungatedCycles: number;
  /** The instructions fetched without them. */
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
  /** Of a predictor that answers with `lowConfidence`. */
  readonly confidence?: ConfidenceScore;
  /** Of a predictor with a `frontEnd`. */
  readonly gating?: GatingScore;
  /** Of a predictor of values. */
  readonly values?: ValueScore;
  /** From the model's `counts()`. */
  readonly counts?: Readonly<Record<string, number>>;
}

const share = (part: number, whole: number): number | null => (whole === 0 ? null : (100 * part) / whole);

export const confidenceScore = (counts: Omit<ConfidenceScore, "coverage" | "accuracy">): ConfidenceScore => ({
  ...counts,
  coverage: share(counts.lowAndMispredicted, counts.baseMispredictions),
  accuracy: share(counts.lowAndMispredicted, counts.low),
});

export const valueScore = (counts: Omit<ValueScore, "accuracy" | "confidence">): ValueScore => ({
  ...counts,
  accuracy: share(counts.right, counts.writes),
  confidence: share(counts.right, counts.predicted),
});

export const gatingScore = (counts: Omit<GatingScore, "fetchSaved" | "loss">): GatingScore => ({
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
