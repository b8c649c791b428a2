import { elaborate } from "../dsl/elaborate.js";
import type { PcShift } from "../formats/trace/decoder.js";
import { readTrace } from "../formats/trace/read.js";
import { census } from "../netlist/census.js";
import type { SourceLocation } from "../netlist/errors.js";
import { clockPorts } from "../netlist/waveform.js";
import { analyzeTiming } from "../testing/analyze-timing.js";
import type { ParameterValues } from "../testing/parameters.js";
import type { AnyPredictor } from "../testing/predictors/predictor.js";
import { scorerFor } from "../testing/predictors/score.js";
import type { Entry } from "./findings.js";
import type { PredictorSource } from "./plan.js";
import { BLOCK_BRANCHES, fillSpool, readSpool } from "./spool.js";

export interface SettingTask {
  readonly source: PredictorSource;
  readonly parameters: ParameterValues;
  readonly key: string;
}

/** One piece of a sweep, as plain data that can go to a worker. */
export type Task =
  | {
      readonly kind: "trace";
      readonly spool: number;
      readonly file: string;
      readonly pcShift: PcShift;
      readonly most?: number;
    }
  | ({ readonly kind: "run"; readonly spool: number; readonly branches: number; readonly digest: string } & SettingTask)
  | ({ readonly kind: "timing" } & SettingTask);

export interface Outcome {
  readonly entry: Entry;
  readonly droppedBitsAt?: SourceLocation;
}

export async function perform(task: Task, load: (source: PredictorSource) => Promise<AnyPredictor>): Promise<Outcome> {
  if (task.kind === "trace") {
    let droppedBitsAt: SourceLocation | undefined;
    const trace = readTrace(task.file, { pcShift: task.pcShift, onDroppedBits: (place) => (droppedBitsAt = place) });
    return { entry: await fillSpool(task.spool, trace, task.most), droppedBitsAt };
  }
  const [predictor, parameters] = [await load(task.source), task.parameters as Record<string, never>];
  if (task.kind === "timing") {
    const netlist = elaborate(predictor.circuit(parameters));
    const minPeriod = clockPorts(netlist).length > 0 ? analyzeTiming(netlist).minPeriod : null;
    return { entry: { kind: "timing", setting: task.key, cells: census(netlist).cells, minPeriod } };
  }
  const [score, predictions] = [scorerFor(predictor.start(parameters)), new Uint8Array(BLOCK_BRANCHES)];
  let mispredictions = 0;
  for (const batch of readSpool(task.spool, task.branches)) mispredictions += score(batch, predictions);
  return { entry: { kind: "run", setting: task.key, trace: task.digest, mispredictions } };
}
