import type { BranchBatch } from "../../formats/trace/decoder.js";
import { nameOfTrace, readTrace, Trace } from "../../formats/trace/read.js";
import type { EngineName } from "../../gatesim/engine.js";
import type { Simulator } from "../../gatesim/simulator.js";
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import type { Netlist } from "../../netlist/netlist.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import type { ParametersOf, ParameterSpecs } from "../parameters.js";
import { netlistOf, simulateFromReset } from "../simulate.js";
import { Analyser } from "./analyses/analyser.js";
import type { AnalysisOptions } from "./analyses/static-branches.js";
import type { AnyPredictor } from "./predictor.js";
import { type GateAnswers, type InStep, pcWidthOf, type Protocol } from "./protocol.js";
import { checkFields, nothingToScore } from "./records/missing-fields.js";
import { RecordProtocol } from "./records/protocol.js";
import { RecordRun } from "./records/run.js";
import type { BranchMismatch, TraceResult, TraceScores } from "./result.js";
import { scorerFor } from "./score.js";
import { inBatches, inRecords, type TraceItems } from "./sources.js";

/** How `predictTrace` runs a predictor. */
export interface PredictOptions<Specs extends ParameterSpecs> {
  /** Those that are left out keep their defaults. */
  readonly parameters?: Partial<ParametersOf<Specs>>;
  /** Runs the circuit, or this netlist of it, in step with the model. */
  readonly gates?: boolean | Netlist;
  /** The engine for the gates. It implies `gates`. */
  readonly engine?: EngineName;
  /** Adds `analysis` to the result or, for a predictor of values, `registers`. */
  readonly analyze?: boolean | AnalysisOptions;
}

class Tally {
  branches: number = 0;
  mispredictions: number = 0;
  mismatches: number = 0;
  firstMismatch: BranchMismatch | undefined;

  compare({ count, pc, taken }: BranchBatch, model: Uint8Array, { predictions, otherFaults }: GateAnswers): void {
    for (let at = 0; at < count; at++) {
      this.mispredictions += predictions[at] ^ taken[at];
      if (predictions[at] === model[at] && !otherFaults?.[at]) continue;
      this.mismatches++;
      this.firstMismatch ??= {
        branch: this.branches + at,
        pc: pc[at],
        gates: predictions[at] === 1,
        model: model[at] === 1,
      };
    }
  }
}

const isFile = (source: Trace | TraceItems): source is Trace => source instanceof Trace;

async function runBranches(
  protocol: Protocol,
  source: Trace | TraceItems,
  inStep: InStep | undefined,
  analyze: AnalysisOptions | undefined,
): Promise<TraceScores> {
  const model = inStep?.model ?? protocol.start();
  const analyser = analyze && new Analyser(model, analyze);
  const score = analyser?.score ?? scorerFor(model);
  const tally = new Tally();
  let predictions = new Uint8Array(0);
  for await (const batch of isFile(source) ? source : inBatches(source)) {
    if (predictions.length < batch.count) predictions = new Uint8Array(batch.pc.length);
    const misses = score(batch, predictions);
    if (inStep) tally.compare(batch, predictions, inStep.follow(batch));
    else tally.mispredictions += misses;
    tally.branches += batch.count;
  }
  return { ...tally, analysis: analyser?.finish(isFile(source) ? source.pcShift! : 0) };
}

async function runRecords(
  name: string,
  protocol: RecordProtocol,
  source: Trace | TraceItems,
  run: RecordRun,
): Promise<TraceScores> {
  const { needs, predicts } = protocol.setting;
  if (!isFile(source)) {
    for (const records of inRecords(source, name, needs)) run.feed(records);
    return run.finish(0);
  }
  for await (const { kept, fields } of source.batches(true)) {
    checkFields(name, needs, fields, nameOfTrace(source.file));
    run.feed(kept!);
  }
  const scores = run.finish(source.pcShift!);
  if (scores.branches === 0) throw nothingToScore(name, predicts, nameOfTrace(source.file));
  return scores;
}

/** Runs a fresh predictor over a trace: a file, a `readTrace` with options, or a list of branches, records or batches. */
export async function predictTrace<Specs extends ParameterSpecs>(
  predictor: AnyPredictor<Specs>,
  source: string | Trace | TraceItems,
  options: PredictOptions<Specs> = {},
): Promise<TraceResult> {
  refuseUnknownOptions(options, ["parameters", "gates", "engine", "analyze"]);
  const { parameters, engine, gates = engine !== undefined } = options;
  const analyze = options.analyze === true ? {} : options.analyze || undefined;
  const protocol = predictor.protocol(predictor.resolve(parameters));
  const opened = typeof source === "string" ? readTrace(source) : source;

  if (!isFile(opened) && !(Symbol.iterator in Object(opened)))
    throw new LatchworkError(
      `${showHostValue(opened)} is not a trace`,
      "Give a file's name, what readTrace() returns, or a list of branches or records.",
    );

  const circuit = gates ? predictor.circuit(parameters) : undefined;
  const pcMask = circuit && !(protocol instanceof RecordProtocol) ? -1 >>> (32 - pcWidthOf(circuit, protocol)) : 0;
  const sim: Simulator | undefined =
    circuit && simulateFromReset(netlistOf(gates === true ? circuit : (gates as Netlist), "gates"), { engine });
  const scores = await (protocol instanceof RecordProtocol
    ? runRecords(predictor.name, protocol, opened, new RecordRun(protocol, sim, analyze))
    : runBranches(protocol, opened, sim && protocol.startInStep(sim, pcMask), analyze));

  const { format, pcShift, instructions }: Partial<Trace> = isFile(opened) ? opened : {};
  const missesPer1000Instructions = instructions ? (1000 * scores.mispredictions) / instructions : undefined;
  return { format, pcShift, ...scores, instructions, missesPer1000Instructions, engine: sim?.engine };
}
