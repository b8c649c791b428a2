import type { TraceRecord } from "../../../formats/trace/records.js";
import type { FrontEnd } from "./front-end.js";
import { abstains, type Predicted, type RecordPrediction } from "./model.js";
import { type ConfidenceScore, confidenceScore, gatingScore, type RecordScores, valueScore } from "./scores.js";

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
