import { hostPattern, type HostValue } from "../gatesim/host-values.js";
import { batchSize, inputLayout, outputLayout, readField, writeField } from "../gatesim/rows.js";
import { LatchworkError, showHostValue } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { rowSource, type StimulusOptions } from "./stimulus.js";
import { noteStrayReads } from "./stray-reads.js";

type Expected = HostValue | null | Readonly<Record<string, HostValue | null>>;

/**
 * One cycle's outputs, before the clock rises, or one step's tokens for the output channels that get any. `null` means
 * that a value does not matter.
 */
export type OutputValues = Readonly<Record<string, Expected | readonly Expected[] | undefined>>;

/** Makes a fresh behavioural model: a function that takes one cycle's inputs, gives its outputs and steps its state. */
export type Model<Inputs = Record<string, bigint>> = () => (inputs: Inputs) => OutputValues;

/** A model, whatever it calls its inputs. */
export type AnyModel = Model<never>;

/** Consecutive cycles of stimulus, with what the outputs must be wherever `cared` has a 1. */
export interface RecordedBatch {
  readonly first: number;
  readonly count: number;
  readonly inputs: Int32Array;
  readonly expected: Int32Array;
  readonly cared: Int32Array;
  /** Names that the model read in the first cycle, and that are no inputs. */
  readonly strayReads: string[];
}

export type Recording = readonly RecordedBatch[];

export const asyncModel = (): LatchworkError =>
  new LatchworkError("the model is async", "Do any waiting before the test, and keep the model synchronous.");

export function startModel(model: AnyModel): (inputs: object) => unknown {
  const cure = "A model is a function that makes the state and returns the step: () => (inputs) => outputs.";
  if (typeof model !== "function" || model.length > 0)
    throw new LatchworkError("the model must be a function without parameters", cure);
  const step: unknown = model();
  if (step instanceof Promise) throw asyncModel();
  if (typeof step !== "function")
    throw new LatchworkError(`the model returned ${showHostValue(step)}, not a function`, cure);
  return step as (inputs: object) => unknown;
}

function recordOutputs(netlist: Netlist, outputs: unknown, batch: RecordedBatch, row: number): void {
  const { fields, words } = outputLayout(netlist);
  const cycle = batch.first + row;
  if (typeof outputs !== "object" || outputs === null) {
    throw new LatchworkError(
      `the model gave ${showHostValue(outputs)} in cycle ${cycle}`,
      "Return an object with a value for each output.",
    );
  }
  if (outputs instanceof Promise) throw asyncModel();
  const values = outputs as Record<string, unknown>;
  const isMissing = fields.some(({ port }) => values[port.name] === undefined);
  if (isMissing || Object.keys(values).length !== fields.length) {
    const names = fields.map(({ port }) => port.name);
    const stranger = Object.keys(values).find((name) => !names.includes(name));
    if (stranger !== undefined)
      throw new LatchworkError(
        `the model gives "${stranger}", which is not an output of ${netlist.name}`,
        suggestNames(stranger, names, "outputs"),
      );
    const missing = names.find((name) => values[name] === undefined);
    if (isMissing)
      throw new LatchworkError(
        `the model gives no value for "${missing}" in cycle ${cycle}`,
        batch.strayReads.at(0) ?? "Give null where an output does not matter.",
      );
  }
  for (const field of fields) {
    const { name, nets } = field.port;
    if (values[name] === null) continue;
    writeField(
      batch.expected,
      row * words,
      field,
      hostPattern(values[name], nets.length, field.port, `the model's "${name}" in cycle ${cycle}`),
    );
    writeField(batch.cared, row * words, field, BigInt.asUintN(nets.length, -1n));
  }
}

/** Runs the model over the stimulus once, so that the gates can then be run against it at full speed, many times. */
export function record(netlist: Netlist, model: AnyModel, options: StimulusOptions): Recording {
  const step = startModel(model);
  const source = rowSource(netlist, options);
  const [inputs, outputs] = [inputLayout(netlist), outputLayout(netlist)];
  const batches: RecordedBatch[] = [];
  // Most faults show within a few cycles, so the first batches are short.
  for (let first = 0, size = 32; ; size *= 2) {
    size = Math.min(size, batchSize(netlist));
    const rows = new Int32Array(size * inputs.words);
    const count = source(rows, size);
    if (count === 0) break;
    const batch = {
      first,
      count,
      inputs: rows,
      expected: new Int32Array(count * outputs.words),
      cared: new Int32Array(count * outputs.words),
      strayReads: [],
    };
    for (let row = 0; row < count; row++) {
      const values: Record<string, bigint> = {};
      for (const field of inputs.fields) {
        const pattern = readField(rows, row * inputs.words, field);
        values[field.port.name] = field.port.signed ? BigInt.asIntN(field.port.nets.length, pattern) : pattern;
      }
      recordOutputs(
        netlist,
        step(first + row > 0 ? values : noteStrayReads(values, Object.keys(values), batch.strayReads)),
        batch,
        row,
      );
    }
    batches.push(batch);
    first += count;
  }
  if (!batches.some((batch) => batch.cared.some(Boolean))) {
    throw new LatchworkError(
      `this comparison of ${netlist.name} would check nothing`,
      "It needs at least one cycle in which the model gives an output.",
    );
  }
  return batches;
}
