import type { Bit, UInt } from "../dsl/bits.js";
import { input, type Module, output, type Port } from "../dsl/module.js";
import type { Random } from "../gatesim/random.js";
import { Design } from "./design.js";
import type { ParametersOf, ParameterSpecs } from "./parameters.js";
import type { Model } from "./recording.js";
import type { InputValues } from "./stimulus.js";
import { syntheticBranches } from "./synthetic-branches.js";

/** A branch predictor in software. `pc` is the low 32 bits of the address, without its byte offset. */
export interface PredictorModel {
  predict(pc: number): boolean;
  /** Trains on the branch that has just been predicted. */
  update(pc: number, taken: boolean): void;
}

export type PredictorPorts = {
  readonly valid: Port<"input", Bit>;
  readonly pc: Port<"input", UInt>;
  readonly taken: Port<"input", Bit>;
  readonly prediction: Port<"output", Bit>;
};

/** One branch a cycle: `prediction` follows `pc` at once, and if `valid` is high the clock edge trains on `taken`. */
export function predictorPorts(pcWidth: number): PredictorPorts {
  return { valid: input(1), pc: input(pcWidth), taken: input(1), prediction: output(1) };
}

export interface PredictorSpec<Specs extends ParameterSpecs> {
  readonly name: string;
  readonly summary: string;
  readonly parameters: Specs;
  readonly circuit: (parameters: ParametersOf<Specs>) => Module<PredictorPorts>;
  readonly model: (parameters: ParametersOf<Specs>) => PredictorModel;
  /** The cost as the papers count it: the bits in its tables. */
  readonly storageBits: (parameters: ParametersOf<Specs>) => number;
}

function cycleModel(start: () => PredictorModel): Model {
  return () => {
    const predictor = start();
    return ({ valid, pc, taken }) => {
      const prediction = predictor.predict(Number(pc));
      if (valid === 1n) predictor.update(Number(pc), taken === 1n);
      return { prediction };
    };
  };
}

/** Branches, with idle cycles between them in which the other inputs carry noise. */
function* branchCycles(random: Random, pcWidth: number): Generator<InputValues> {
  for (const { pc, taken } of syntheticBranches(random, pcWidth)) {
    if (random.chance(0.05))
      yield { valid: 0, pc: random.chance(0.5) ? pc : random.bits(pcWidth), taken: random.chance(0.5) };
    yield { valid: 1, pc, taken };
  }
}

/** A design that `latchwork predict` can run on a trace. */
export class Predictor<Specs extends ParameterSpecs = ParameterSpecs> extends Design<Specs, Module<PredictorPorts>> {
  /** @internal */ private readonly predictorSpec: PredictorSpec<Specs>;

  /** @internal */
  constructor(spec: PredictorSpec<Specs>) {
    super({
      ...spec,
      model: (parameters) => cycleModel(() => spec.model(parameters)),
      stimulus: (parameters, random) =>
        branchCycles(random, Math.min(32, spec.circuit(parameters).ports.pc.layout.width)),
    });
    this.predictorSpec = spec;
  }

  /** A fresh model that works a branch at a time. */
  start(given?: Partial<ParametersOf<Specs>>): PredictorModel {
    return this.predictorSpec.model(this.resolve(given));
  }

  storageBits(given?: Partial<ParametersOf<Specs>>): number {
    return this.predictorSpec.storageBits(this.resolve(given));
  }
}

export function definePredictor<const Specs extends ParameterSpecs>(spec: PredictorSpec<Specs>): Predictor<Specs> {
  return new Predictor(spec);
}
