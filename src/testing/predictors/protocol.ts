import type { Module, Ports } from "../../dsl/module.js";
import type { BranchBatch } from "../../formats/trace/decoder.js";
import type { Random } from "../../gatesim/random.js";
import type { Simulator } from "../../gatesim/simulator.js";
import { LatchworkError } from "../../netlist/errors.js";
import type { AnyModel } from "../recording.js";
import type { InputValues } from "../steps.js";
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
