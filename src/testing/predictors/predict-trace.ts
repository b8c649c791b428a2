import type { Module } from "../../dsl/module.js";
import type { BranchBatch } from "../../formats/trace/decoder.js";
import { readTrace, type Trace } from "../../formats/trace/read.js";
import type { EngineName } from "../../gatesim/engine.js";
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import type { Netlist } from "../../netlist/netlist.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import type { ParametersOf, ParameterSpecs } from "../parameters.js";
import { netlistOf, simulateFromReset } from "../simulate.js";
import { Analyser, type AnalysisOptions, type TraceAnalysis } from "./analyses/analyser.js";
import type { Predictor } from "./predictor.js";
import { type GateAnswers, pcWidthOf } from "./protocol.js";
import { scorerFor } from "./score.js";
import type { Branch } from "./synthetic-branches.js";

export interface PredictOptions<Specs extends ParameterSpecs> {
  readonly parameters?: Partial<ParametersOf<Specs>>;
  /** Runs the circuit, or this netlist of it, in step with the model. */
  readonly gates?: boolean | Netlist;
  /** It implies `gates`. */
  readonly engine?: EngineName;
  readonly analyze?: boolean | AnalysisOptions;
}

/** The first branch on which the gates and the model disagreed, counted from 0. */
export interface BranchMismatch {
  readonly branch: number;
  readonly pc: number;
  readonly gates: boolean;
  /** The same as `gates` if what differed was another output, or a prediction on a wrong path before it. */
  readonly model: boolean;
}

export interface TraceResult {
  /** These two only for a file. */
  readonly format?: string;
  readonly pcShift?: number;
  readonly branches: number;
  /** Those of the gates if they ran, else those of the model. */
  readonly mispredictions: number;
  /** These two only if the trace says how many instructions it stands for. */
  readonly instructions?: number;
  readonly missesPer1000Instructions?: number;
  readonly engine?: EngineName;
  readonly mismatches: number;
  readonly firstMismatch?: BranchMismatch;
  readonly analysis?: TraceAnalysis;
}

const BATCH_BRANCHES = 1 << 16;

function* inBatches(items: Iterable<Branch | BranchBatch>): Generator<BranchBatch> {
  const batch = { count: 0, pc: new Uint32Array(BATCH_BRANCHES), taken: new Uint8Array(BATCH_BRANCHES) };
  for (const item of items) {
    if (batch.count === BATCH_BRANCHES || ("count" in item && batch.count > 0)) {
      yield batch;
      batch.count = 0;
    }
    if ("count" in item) yield item;
    else if (item.pc >>> 0 !== item.pc || ![true, false, 1, 0].includes(item.taken))
      throw new LatchworkError(
        `a branch cannot have pc ${showHostValue(item.pc)} and taken ${showHostValue(item.taken)}`,
        "Give { pc, taken }: a whole number of up to 32 bits, and true or false.",
      );
    else [batch.pc[batch.count], batch.taken[batch.count++]] = [item.pc, Number(item.taken)];
  }
  if (batch.count > 0) yield batch;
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

/** Runs a fresh predictor over a trace: a file, a `readTrace` with options, or a list of branches or of batches. */
export async function predictTrace<Specs extends ParameterSpecs>(
  predictor: Predictor<Specs, Module>,
  source: string | Trace | Iterable<Branch | BranchBatch>,
  options: PredictOptions<Specs> = {},
): Promise<TraceResult> {
  refuseUnknownOptions(options, ["parameters", "gates", "engine", "analyze"]);
  const { parameters, engine, gates = engine !== undefined, analyze } = options;
  const protocol = predictor.protocol(predictor.resolve(parameters));
  const opened = typeof source === "string" ? readTrace(source) : source;
  const trace = Symbol.asyncIterator in opened ? opened : undefined;

  const circuit = gates ? predictor.circuit(parameters) : undefined;
  const pcMask = circuit ? -1 >>> (32 - pcWidthOf(circuit, protocol)) : 0;
  const sim =
    circuit && simulateFromReset(netlistOf(gates === true ? circuit : (gates as Netlist), "gates"), { engine });
  const inStep = sim && protocol.startInStep(sim, pcMask);
  const model = inStep?.model ?? protocol.start();
  const analyser = analyze ? new Analyser(model, analyze === true ? {} : analyze) : undefined;
  const score = analyser?.score ?? scorerFor(model);

  const tally = new Tally();
  let predictions = new Uint8Array(0);
  for await (const batch of trace ?? inBatches(opened as Iterable<Branch | BranchBatch>)) {
    if (predictions.length < batch.count) predictions = new Uint8Array(batch.pc.length);
    const misses = score(batch, predictions);
    if (inStep) tally.compare(batch, predictions, inStep.follow(batch));
    else tally.mispredictions += misses;
    tally.branches += batch.count;
  }
  const instructions = trace?.instructions;
  return {
    format: trace?.format,
    pcShift: trace?.pcShift,
    ...tally,
    instructions,
    missesPer1000Instructions: instructions ? (1000 * tally.mispredictions) / instructions : undefined,
    engine: sim?.engine,
    analysis: analyser?.finish(trace?.pcShift ?? 0),
  };
}
