import { isTransfer, type TraceRecord } from "../../../formats/trace/records.js";
import { LatchworkError, showHostValue } from "../../../netlist/errors.js";
import { asPrediction, checkAnswer, checkMethods } from "../answers.js";
import { Decoded } from "./decoded.js";
import { FrontEnd } from "./front-end.js";
import { abstains, isScored, type RecordModel, type RecordPrediction } from "./model.js";
import type { RecordSetting } from "./setting.js";

/** One cycle of the circuit. Without a record, a doubted branch resolves in it. */
export interface RecordCycle {
  readonly record?: TraceRecord;
  /** Only for a record that is scored. */
  readonly answer?: RecordPrediction;
  readonly gated: boolean;
}

const MOST_WORD = 2 ** 32 - 1;

export function startRecordModel({ makeModel, frontEnd }: RecordSetting): RecordModel {
  const gateMethods = frontEnd ? (["isGated", "resolveLowConfidence"] as const) : [];
  return checkMethods(makeModel(), ["predict", "update", ...gateMethods]);
}

/** The model's answer, if the record is scored. */
export function answerFor(
  model: RecordModel,
  { predicts, needs }: RecordSetting,
  record: TraceRecord,
): RecordPrediction | undefined {
  if (!isScored(predicts, record)) return undefined;
  const answer = model.predict(new Decoded(record, predicts !== "target" && needs.includes("untakenTargets")));
  if (typeof answer !== "object" || answer === null)
    throw new LatchworkError(
      `the predictor's model predicted ${showHostValue(answer)}`,
      `Return an object, such as ${predicts === "value" ? "{ hasValue: true, predictedValue: 7 }" : "{ prediction: true }"}.`,
    );
  if (predicts === "value") {
    if (!answer.skipped && !abstains(answer)) checkAnswer(answer.predictedValue, MOST_WORD, "predictedValue");
  } else if (asPrediction(answer.prediction) === 1 && predicts === "target")
    checkAnswer(answer.predictedTarget, MOST_WORD, "predictedTarget");
  return answer;
}

/** Takes a fresh model through records, and tells `onCycle` what its circuit would be given and must answer. */
export class Stepper {
  readonly model: RecordModel;
  /** The gated machine, and the same without gating or reversal. */
  readonly frontEnds: readonly [gated: FrontEnd, plain: FrontEnd] | undefined;
  private readonly seesAll: boolean;
  private readonly seesJumps: boolean;

  constructor(
    private readonly setting: RecordSetting,
    private readonly onCycle: (cycle: RecordCycle) => void,
  ) {
    const model = (this.model = startRecordModel(setting));
    const { needs, frontEnd } = setting;
    [this.seesAll, this.seesJumps] = [needs.includes("writes"), needs.includes("jumps")];
    const gate = {
      isGated: (): boolean => model.isGated!(),
      resolveLowConfidence(): void {
        onCycle({ gated: model.isGated!() });
        model.resolveLowConfidence!();
      },
    };
    this.frontEnds = frontEnd && [new FrontEnd(frontEnd, gate), new FrontEnd(frontEnd)];
  }

  step(record: TraceRecord): void {
    const { model, frontEnds } = this;
    if (frontEnds) for (const frontEnd of frontEnds) frontEnd.fetch(record.instructions);
    if (!(this.seesAll || record.kind === "conditional" || (this.seesJumps && isTransfer(record.kind)))) return;
    const answer = answerFor(model, this.setting, record);
    this.onCycle({ record, answer, gated: false });
    model.update(record);
    if (!frontEnds || !answer) return;
    const [isWrong, isReversed] = [Boolean(answer.prediction) !== record.taken, Boolean(answer.reversed)];
    frontEnds[0].branch(Boolean(answer.lowConfidence) && !isReversed, isWrong);
    frontEnds[1].branch(false, isWrong !== isReversed);
  }
}
