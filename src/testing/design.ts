import { atCaller } from "../dsl/caller.js";
import type { Module } from "../dsl/module.js";
import { Random } from "../gatesim/random.js";
import { LatchworkError, showHostValue } from "../netlist/errors.js";
import { type ParametersOf, type ParameterSpecs, resolveParameters } from "./parameters.js";
import type { AnyModel } from "./recording.js";
import { type InputValues, isWritten, unfold, type WrittenStimulus } from "./steps.js";
import type { OrderKeys } from "./streams/expected.js";

/** For `defineDesign`. */
export interface DesignSpec<Specs extends ParameterSpecs, M extends Module> {
  readonly name: string;
  /** One line, for `latchwork list`. */
  readonly summary: string;
  /** What `-p` can set. A range or a default may depend on the parameters before it. */
  readonly parameters: Specs;
  readonly circuit: (parameters: ParametersOf<Specs>) => M;
  readonly model: (parameters: ParametersOf<Specs>) => AnyModel;
  /** Cycles, perhaps without end, that reach what the design exists for. The default is random stimulus. */
  readonly stimulus?: (parameters: ParametersOf<Specs>, random: Random) => WrittenStimulus;
  /** For outputs behind an arbiter, as in a test's options. */
  readonly orderWithin?: OrderKeys;
}

/** A circuit with its checked parameters, its model and its stimulus: all that the command line needs. */
export class Design<Specs extends ParameterSpecs = ParameterSpecs, M extends Module = Module> {
  readonly name: string;
  readonly summary: string;
  readonly parameters: Specs;
  /** For the `orderWithin` option of a test. */
  readonly orderWithin: OrderKeys | undefined;
  /** @internal */ private readonly spec: DesignSpec<Specs, M>;

  /** @internal */
  constructor(spec: DesignSpec<Specs, M>) {
    this.spec = spec;
    this.name = spec.name;
    this.summary = spec.summary;
    this.parameters = spec.parameters;
    this.orderWithin = spec.orderWithin;
  }

  /** Every parameter's value, checked, with defaults for those left out. */
  resolve(given: Partial<ParametersOf<Specs>> = {}): ParametersOf<Specs> {
    return atCaller(() => resolveParameters(this.name, this.parameters, given));
  }

  /** The module, with defaults for the parameters left out. */
  circuit(given?: Partial<ParametersOf<Specs>>): M {
    return this.spec.circuit(this.resolve(given));
  }

  /** The behavioural model for the same parameters. */
  model(given?: Partial<ParametersOf<Specs>>): AnyModel {
    return this.spec.model(this.resolve(given));
  }

  /** For the `stimulus` option of a test, together with `cycles`. */
  stimulus(given: Partial<ParametersOf<Specs>> = {}, seed: number = 1): Iterable<InputValues> | "random" {
    const { stimulus } = this.spec;
    const parameters = this.resolve(given);
    if (!stimulus) return "random";
    return {
      [Symbol.iterator]: (): Iterator<InputValues> => {
        const random = new Random(seed);
        const written: unknown = stimulus(parameters, random);
        if (isWritten(written)) return unfold(written, random).steps[Symbol.iterator]();
        throw new LatchworkError(
          `the stimulus of ${this.name} gives ${showHostValue(written)}`,
          "Give a list or a generator of cycles, or a function that makes each. For random inputs, leave it out.",
        );
      },
    };
  }
}

/** Gathers a circuit, its model and its stimulus under checked parameters. Export it by default for the command line. */
export function defineDesign<const Specs extends ParameterSpecs, M extends Module>(
  spec: DesignSpec<Specs, M>,
): Design<Specs, M> {
  return new Design(spec);
}
