import { elaborate } from "../dsl/elaborate.js";
import type { Module } from "../dsl/module.js";
import type { PcShift } from "../formats/trace/decoder.js";
import { nameOfTrace, noBranches, readTrace } from "../formats/trace/read.js";
import { census } from "../netlist/census.js";
import { LatchworkError, type SourceLocation } from "../netlist/errors.js";
import { clockPorts } from "../netlist/waveform.js";
import { analyzeTiming } from "../testing/analyze-timing.js";
import type { ParameterValues } from "../testing/parameters.js";
import type { AnyPredictor } from "../testing/predictors/predictor.js";
import type { Protocol } from "../testing/predictors/protocol.js";
import { checkFields, nothingToScore } from "../testing/predictors/records/missing-fields.js";
import { RecordProtocol } from "../testing/predictors/records/protocol.js";
import { RecordRun } from "../testing/predictors/records/run.js";
import { scorerFor } from "../testing/predictors/score.js";
import type { Entry, RunEntry, TraceEntry } from "./findings.js";
import type { PredictorSource } from "./plan.js";
import { readRecordSpool } from "./record-spool.js";
import { BLOCK_BRANCHES, fillSpools, readSpool, type Spools } from "./spool.js";

export interface SettingTask {
  readonly source: PredictorSource;
  readonly parameters: ParameterValues;
  readonly key: string;
}

interface RunTask extends SettingTask {
  readonly kind: "run";
  readonly spools: Spools;
  readonly trace: TraceEntry;
}

/** One piece of a sweep, as plain data that can go to a worker. */
export type Task =
  | {
      readonly kind: "trace";
      readonly spools: Spools;
      readonly file: string;
      readonly pcShift: PcShift;
      readonly most?: number;
    }
  | RunTask
  | ({ readonly kind: "timing" } & SettingTask);

export interface Outcome {
  readonly entry: Entry;
  readonly droppedBitsAt?: SourceLocation;
  readonly whyUntimed?: string;
}

function runBranches(protocol: Protocol, { key, spools, trace }: RunTask): RunEntry {
  if (trace.branches === 0) throw noBranches(nameOfTrace(trace.file));
  const [score, predictions] = [scorerFor(protocol.start()), new Uint8Array(BLOCK_BRANCHES)];
  let mispredictions = 0;
  for (const batch of readSpool(spools.branches, trace.branches)) mispredictions += score(batch, predictions);
  return { kind: "run", setting: key, trace: trace.digest, mispredictions };
}

function runRecords(name: string, protocol: RecordProtocol, { key, spools, trace }: RunTask): RunEntry {
  const [{ needs, predicts }, spooled] = [protocol.setting, trace.records!];
  checkFields(name, needs, spooled.fields, nameOfTrace(trace.file));
  const run = new RecordRun(protocol);
  for (const records of readRecordSpool(spools.records!, spooled)) run.feed(records);
  const { branches: scored, mispredictions, confidence, gating, values } = run.finish(0);
  if (scored === 0) throw nothingToScore(name, predicts, nameOfTrace(trace.file));
  const measures = {
    ...(confidence && { coverage: confidence.coverage, accuracy: confidence.accuracy }),
    ...(gating && { fetchSaved: gating.fetchSaved, loss: gating.loss }),
    ...(values && { valueAccuracy: values.accuracy, valueConfidence: values.confidence }),
  };
  return { kind: "run", setting: key, trace: spooled.digest, mispredictions, predicts, scored, measures };
}

/** A design may refuse a circuit at a size that its model can run, which must not cost the sweep its results. */
function time(predictor: AnyPredictor, { parameters, key: setting }: SettingTask): Outcome {
  let circuit: Module;
  try {
    circuit = predictor.circuit(parameters as Record<string, never>);
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    return { entry: { kind: "timing", setting }, whyUntimed: error.problem };
  }
  const netlist = elaborate(circuit);
  const minPeriod = clockPorts(netlist).length > 0 ? analyzeTiming(netlist).minPeriod : null;
  return { entry: { kind: "timing", setting, cells: census(netlist).cells, minPeriod } };
}

export async function perform(task: Task, load: (source: PredictorSource) => Promise<AnyPredictor>): Promise<Outcome> {
  if (task.kind === "trace") {
    let droppedBitsAt: SourceLocation | undefined;
    const trace = readTrace(task.file, { pcShift: task.pcShift, onDroppedBits: (place) => (droppedBitsAt = place) });
    return { entry: await fillSpools(task.spools, trace, task.most), droppedBitsAt };
  }
  const [predictor, parameters] = [await load(task.source), task.parameters as Record<string, never>];
  if (task.kind === "timing") return time(predictor, task);
  const protocol = predictor.protocol(predictor.resolve(parameters));
  return {
    entry:
      protocol instanceof RecordProtocol ? runRecords(predictor.name, protocol, task) : runBranches(protocol, task),
  };
}
