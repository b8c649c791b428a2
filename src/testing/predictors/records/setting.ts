import { checkChoice } from "../../../dsl/caller.js";
import { TRACE_FIELDS, type TraceField } from "../../../formats/trace/records.js";
import { LatchworkError, showHostValue } from "../../../netlist/errors.js";
import { checkAnswer } from "../answers.js";
import type { FrontEndOptions } from "./front-end.js";
import type { Predicted, RecordModel } from "./model.js";

/** What a record predictor's definition says of its model. */
export interface RecordModelSpec<Values> {
  /** Makes a fresh model. */
  readonly model: (parameters: Values) => RecordModel;
  /** What it is scored on. The default is `direction`. */
  readonly predicts?: (parameters: Values) => Predicted;
  /**
   * What a trace must hold, beyond what `predicts` and `frontEnd` imply. With `writes` the predictor sees every record, with
   * `jumps` every transfer, and otherwise only the conditional branches.
   */
  readonly needs?: (parameters: Values) => readonly TraceField[];
  /** A predictor of values is right if so many low bits are. The default is 32. */
  readonly valueBits?: (parameters: Values) => number;
  /** The pipeline whose fetch it gates, if it does. */
  readonly frontEnd?: (parameters: Values) => FrontEndOptions | undefined;
}

/** One setting of a record predictor, as far as its model goes. */
export interface RecordSetting {
  readonly predicts: Predicted;
  readonly needs: readonly TraceField[];
  readonly valueBits: number;
  readonly frontEnd: FrontEndOptions | undefined;
  readonly makeModel: () => RecordModel;
}

const IMPLIED_FIELDS: Readonly<Record<Predicted, readonly TraceField[]>> = {
  direction: [],
  target: ["jumps", "targets"],
  value: ["writes"],
};

const LONGEST_FRONT_END = 1_000_000;

/** Asks the definition of the predictor `name`, and checks what it gives. */
export function settingOf<Values>(name: string, spec: RecordModelSpec<Values>, parameters: Values): RecordSetting {
  const [predicts = "direction", own = []] = [spec.predicts?.(parameters), spec.needs?.(parameters)];
  checkChoice(`what ${name} predicts`, predicts, Object.keys(IMPLIED_FIELDS));
  if (!Array.isArray(own))
    throw new LatchworkError(`needs() of ${name} gave ${showHostValue(own)}`, 'Give a list, such as ["operands"].');
  for (const field of own) checkChoice(`a field that ${name} needs`, field as string, Object.keys(TRACE_FIELDS));
  const needs = new Set([...IMPLIED_FIELDS[predicts], ...(own as TraceField[])]);
  const valueBits = checkAnswer(spec.valueBits?.(parameters) ?? 32, 32, "valueBits()", 1);
  const frontEnd = spec.frontEnd?.(parameters);
  if (frontEnd) {
    for (const size of ["fetchWidth", "resolveCycles"] as const)
      checkAnswer(frontEnd[size], LONGEST_FRONT_END, `${size} in frontEnd()`, 1);
    needs.add("counts");
  }
  return { predicts, needs: [...needs], valueBits, frontEnd, makeModel: () => spec.model(parameters) };
}
