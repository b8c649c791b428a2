import { checkOptions, designError } from "../../dsl/caller.js";
import type { Module } from "../../dsl/module.js";
import type { PartialRecord } from "../../formats/trace/records.js";
import type { Random } from "../../gatesim/random.js";
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { Design } from "../design.js";
import type { ParametersOf, ParameterSpecs } from "../parameters.js";
import { inFlight, type SpeculativePorts } from "./in-flight/protocol.js";
import type { PredictorModel, SpeculativeModel } from "./model.js";
import { oneAtATime, type PredictorPorts } from "./one-at-a-time.js";
import { pcWidthOf, type Protocol } from "./protocol.js";
import type { RecordModel } from "./records/model.js";
import { RecordProtocol } from "./records/protocol.js";
import { type RecordModelSpec, settingOf } from "./records/setting.js";
import { syntheticRecords } from "./records/synthetic-records.js";
import { type Branch, syntheticBranches } from "./synthetic-branches.js";

/** How `latchwork sweep` spends a budget. Parameters that are not named keep their defaults. */
export interface Scaling<Specs extends ParameterSpecs> {
  /** This one is made as large as fits. The default is `indexBits`, if there is one. */
  readonly grow?: keyof Specs & string;
  /** Every value of these is tried, and the best kept. The default is `historyBits`, if there is one. */
  readonly search?: readonly (keyof Specs & string)[];
  /** These follow from the parameters before them, as far as their ranges allow. */
  readonly follow?: { readonly [Name in keyof Specs]?: (earlier: ParametersOf<Specs>) => number };
}

interface CommonSpec<Specs extends ParameterSpecs, M extends Module> {
  /** What the command line and its reports call it. */
  readonly name: string;
  /** One line that says what it is. */
  readonly summary?: string;
  /** Its sizes and choices, which `-p` sets. */
  readonly parameters?: Specs;
  /** Its gates. Without them, it can still be run and swept as a model. */
  readonly circuit?: (parameters: ParametersOf<Specs>) => M;
  /** The cost as the papers count it: the bits in its tables. */
  readonly storageBits: (parameters: ParametersOf<Specs>) => number;
  /** How `latchwork sweep` spends a budget on it. */
  readonly scaling?: Scaling<Specs>;
  /** Branches for `check`, perhaps without end. The default is `syntheticBranches`. */
  readonly branches?: (parameters: ParametersOf<Specs>, random: Random, pcWidth: number) => Iterable<Branch>;
}

/** What `definePredictor` takes. */
export interface PredictorSpec<Specs extends ParameterSpecs> extends CommonSpec<Specs, Module<PredictorPorts>> {
  /** Makes a fresh model. */
  readonly model: (parameters: ParametersOf<Specs>) => PredictorModel;
}

/** What `defineSpeculativePredictor` takes. */
export interface SpeculativeSpec<Specs extends ParameterSpecs> extends CommonSpec<Specs, Module<SpeculativePorts>> {
  /** Makes a fresh model. */
  readonly model: (parameters: ParametersOf<Specs>) => SpeculativeModel;
  /** The most branches between fetch and commit. */
  readonly inFlight: (parameters: ParametersOf<Specs>) => number;
}

/** What `defineRecordPredictor` takes. */
export interface RecordSpec<Specs extends ParameterSpecs>
  extends Omit<CommonSpec<Specs, Module>, "branches">, RecordModelSpec<ParametersOf<Specs>> {
  /** Records for `check`, perhaps without end. The default is `syntheticRecords`. */
  readonly records?: (parameters: ParametersOf<Specs>, random: Random, pcWidth: number) => Iterable<PartialRecord>;
}

/** A design that can be run on a trace. */
export class Predictor<
  Specs extends ParameterSpecs = ParameterSpecs,
  M extends Module = Module<PredictorPorts>,
  Model extends PredictorModel | RecordModel = PredictorModel,
> extends Design<Specs, M> {
  /** How `latchwork sweep` spends a budget on it. */
  readonly scaling: Scaling<Specs>;
  /** False if it is only a model. */
  readonly hasCircuit: boolean;
  /** @internal */ private readonly countBits: (parameters: ParametersOf<Specs>) => number;
  /** @internal */ readonly protocol: (parameters: ParametersOf<Specs>) => Protocol | RecordProtocol;

  /** @internal */
  constructor(spec: CommonSpec<Specs, M>, protocol: (parameters: ParametersOf<Specs>) => Protocol | RecordProtocol) {
    const { name, summary = "", parameters = {} as Specs } = spec;
    const circuit = (values: ParametersOf<Specs>): M => {
      if (spec.circuit) return spec.circuit(values);
      throw new LatchworkError(`${name} has a model but no circuit`, "Add one to its definition, as circuit.");
    };
    super({
      name,
      summary,
      parameters,
      circuit,
      model: (values) => protocol(values).cycleModel,
      stimulus: (values, random) => {
        const chosen = protocol(values);
        if (chosen instanceof RecordProtocol) return chosen.stimulus(random);
        const pcWidth = pcWidthOf(circuit(values), chosen);
        const branches = spec.branches?.(values, random, pcWidth) ?? syntheticBranches(random, pcWidth);
        return chosen.cycles(branches, random, pcWidth);
      },
    });
    this.scaling = spec.scaling ?? {};
    this.hasCircuit = spec.circuit !== undefined;
    this.countBits = spec.storageBits;
    this.protocol = protocol;
  }

  /** A fresh model that works a branch or a record at a time. */
  start(given?: Partial<ParametersOf<Specs>>): Model {
    return this.protocol(this.resolve(given)).start() as Model;
  }

  /** The bits in its tables, with these parameters and the defaults of the rest. */
  storageBits(given?: Partial<ParametersOf<Specs>>): number {
    const bits = this.countBits(this.resolve(given));
    if (Number.isSafeInteger(bits) && bits >= 0) return bits;
    throw new LatchworkError(
      `storageBits() of ${this.name} gave ${showHostValue(bits)}`,
      "Give a whole number of bits.",
    );
  }
}

/** What `defineRecordPredictor` makes. */
export type RecordPredictor<Specs extends ParameterSpecs = ParameterSpecs> = Predictor<Specs, Module, RecordModel>;

/** A predictor of any kind. */
export type AnyPredictor<Specs extends ParameterSpecs = ParameterSpecs> = Predictor<
  Specs,
  Module,
  PredictorModel | RecordModel
>;

function checkSpec(spec: object, functions: readonly string[], optional: readonly string[] = ["branches"]): void {
  const values = spec as Record<string, unknown>;
  checkOptions(spec, ["name", "summary", "parameters", "circuit", "scaling", ...functions, ...optional]);
  if (typeof values.name !== "string" || values.name === "") throw designError("a predictor needs a name");
  const wrong = [...functions, ...optional.filter((key) => values[key] !== undefined)].find(
    (key) => typeof values[key] !== "function",
  );
  if (wrong !== undefined)
    throw designError(
      `"${wrong}" of ${values.name} is ${showHostValue(values[wrong])}`,
      `Give a function of the parameters, as in ${wrong}: (parameters) => ....`,
    );
}

/** A predictor that is trained on each branch before it predicts the next. */
export function definePredictor<const Specs extends ParameterSpecs = Record<never, never>>(
  spec: PredictorSpec<Specs>,
): Predictor<Specs> {
  checkSpec(spec, ["model", "storageBits"]);
  return new Predictor(spec, (parameters) => oneAtATime(() => spec.model(parameters)));
}

/** A predictor with branches in flight. A trace reaches it through a front end that adds delays and wrong paths. */
export function defineSpeculativePredictor<const Specs extends ParameterSpecs = Record<never, never>>(
  spec: SpeculativeSpec<Specs>,
): Predictor<Specs, Module<SpeculativePorts>> {
  checkSpec(spec, ["model", "storageBits", "inFlight"]);
  return new Predictor(spec, (parameters) => inFlight(() => spec.model(parameters), spec.inFlight(parameters)));
}

/** A predictor that reads targets, operands or results, or that answers with more than a direction. */
export function defineRecordPredictor<const Specs extends ParameterSpecs = Record<never, never>>(
  spec: RecordSpec<Specs>,
): RecordPredictor<Specs> {
  checkSpec(spec, ["model", "storageBits"], ["predicts", "needs", "valueBits", "frontEnd", "records"]);
  const predictor: RecordPredictor<Specs> = new Predictor(
    spec,
    (parameters) =>
      new RecordProtocol(
        settingOf(spec.name, spec, parameters),
        () => predictor.circuit(parameters),
        (random, pcWidth) => spec.records?.(parameters, random, pcWidth) ?? syntheticRecords(random, pcWidth),
      ),
  );
  return predictor;
}
