import { type BranchBatch, readTextTrace, type TraceOptions } from "../formats/trace/text-trace.js";
import type { Simulator } from "../gatesim/simulator.js";
import { LatchworkError } from "../netlist/errors.js";
import type { PredictorModel } from "./predictor.js";

export interface TraceResult {
  readonly branches: number;
  /** Those of the gates if they ran, else those of the model. */
  readonly mispredictions: number;
  /** Branches on which the gates and the model disagreed. */
  readonly mismatches: number;
  readonly firstMismatch?: { readonly branch: number; readonly pc: number; readonly gates: boolean };
}

/** Runs a predictor's circuit on batches of branches. */
class GatePredictor {
  private readonly pcMask: number;
  private pc: Uint32Array = new Uint32Array(0);

  constructor(private readonly sim: Simulator) {
    const { width } = sim.netlist.ports.find((port) => port.name === "pc")!;
    if (width > 32)
      throw new LatchworkError(`"pc" of ${sim.netlist.name} has ${width} bits`, "A trace supplies at most 32.");
    this.pcMask = -1 >>> (32 - width);
    sim.set({ valid: 1 });
  }

  predict({ count, pc, taken }: BranchBatch): Uint32Array {
    if (this.pc.length < count) this.pc = new Uint32Array(pc.length);
    for (let branch = 0; branch < count; branch++) this.pc[branch] = pc[branch] & this.pcMask;
    return this.sim.run(count, { pc: this.pc, taken }).prediction;
  }
}

/** Streams a trace through a model and, if there is a simulator that has been reset, through the gates in step. */
export async function predictTrace(
  file: string,
  model: PredictorModel,
  sim: Simulator | undefined,
  options: TraceOptions,
): Promise<TraceResult> {
  const gates = sim && new GatePredictor(sim);
  const result: { -readonly [Key in keyof TraceResult]: TraceResult[Key] } = {
    branches: 0,
    mispredictions: 0,
    mismatches: 0,
  };
  const score = (batch: BranchBatch): void => {
    const { count, pc, taken } = batch;
    const fromGates = gates?.predict(batch);
    for (let branch = 0; branch < count; branch++) {
      const fromModel = Number(model.predict(pc[branch]));
      model.update(pc[branch], taken[branch] === 1);
      const prediction = fromGates ? fromGates[branch] : fromModel;
      result.mispredictions += prediction ^ taken[branch];
      if (prediction === fromModel) continue;
      result.mismatches++;
      result.firstMismatch ??= { branch: result.branches + branch, pc: pc[branch], gates: prediction === 1 };
    }
    result.branches += count;
  };
  for await (const batch of readTextTrace(file, options)) score(batch);
  return result;
}
