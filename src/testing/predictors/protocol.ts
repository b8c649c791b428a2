import type { Module, Ports } from "../../dsl/module.js";
import type { BranchBatch } from "../../formats/trace/decoder.js";
import type { Random } from "../../gatesim/random.js";
import type { Simulator } from "../../gatesim/simulator.js";
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import type { AnyModel } from "../recording.js";
import type { InputValues } from "../stimulus.js";
import type { PredictorModel } from "./model.js";
import type { Branch } from "./synthetic-branches.js";

/** For each branch of a batch: what the gates predicted, and whether any other output on the way was wrong. */
export interface GateAnswers {
  readonly predictions: ArrayLike<number>;
  readonly otherFaults?: ArrayLike<number>;
}

export interface InStep {
  readonly model: PredictorModel;
  /** Takes the gates through the batch that `model` has just been through. */
  follow(batch: BranchBatch): GateAnswers;
}

/** How branches become the cycles of a circuit, for one setting of a predictor. */
export interface Protocol {
  /** The ports that the circuit must have, and the function that makes them. */
  readonly ports: Ports;
  readonly portsFunction: string;
  start(): PredictorModel;
  startInStep(sim: Simulator, pcMask: number): InStep;
  readonly cycleModel: AnyModel;
  cycles(branches: Iterable<Branch>, random: Random, pcWidth: number): Iterable<InputValues>;
}

export function checkMethods<Model extends object>(model: Model, methods: readonly (keyof Model & string)[]): Model {
  const missing = methods.find((method) => typeof model?.[method] !== "function");
  if (missing === undefined) return model;
  throw new LatchworkError(
    `the predictor's model is ${showHostValue(model)} without the method ${missing}()`,
    `model(parameters) must return an object with these methods: ${methods.join(", ")}.`,
  );
}

export const badAnswer = (answer: string): LatchworkError =>
  new LatchworkError(`the predictor's model predicted ${answer}`, "Return true for taken, and false for not taken.");

/** A model's answer as 1 or 0. */
export function asPrediction(answer: unknown): number {
  if (Number(answer) === 0 || Number(answer) === 1) return Number(answer);
  throw badAnswer(showHostValue(answer));
}

/** A whole number from a model's method. */
export function checkAnswer(value: unknown, most: number, what: string): number {
  if (Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most) return value as number;
  throw new LatchworkError(
    `the predictor's model gave ${showHostValue(value)} for ${what}`,
    `Give a whole number from 0 to ${most}.`,
  );
}

/** The width of the circuit's `pc`, once its ports are known to be the protocol's. */
export function pcWidthOf(circuit: Module, { ports, portsFunction }: Protocol): number {
  const own = Object.keys(circuit.ports).filter((name) => circuit.ports[name].direction !== "control");
  const wrong = [...Object.keys(ports), ...own].find(
    (name) =>
      circuit.ports[name]?.direction !== ports[name]?.direction ||
      (name !== "pc" && circuit.ports[name].layout.width !== ports[name].layout.width),
  );
  if (wrong !== undefined)
    throw new LatchworkError(
      `${circuit.name} does not have a predictor's ports: "${wrong}" is ${wrong in ports ? "missing or different" : "not one"}`,
      `Make them with ${portsFunction}.`,
      circuit.source,
    );
  const { width } = circuit.ports.pc.layout;
  if (width <= 32) return width;
  throw new LatchworkError(`"pc" of ${circuit.name} has ${width} bits`, "A trace supplies at most 32.", circuit.source);
}
