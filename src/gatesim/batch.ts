// Long runs, a batch of rows at a time.
import { LatchworkError, SimulationError } from "../netlist/errors.js";
import { bitsToInteger } from "../netlist/integers.js";
import { HIGH } from "../netlist/logic.js";
import type { Signal } from "../netlist/netlist.js";
import { checkColumn, type Column, entriesPerCycle, packColumn, unpackColumn } from "./columns.js";
import { explainUnknown } from "./explain-unknown.js";
import { areKnown } from "./host-values.js";
import { batchSize, inputLayout, makeRows, outputLayout, readField, type Rows, writeField } from "./rows.js";
import type { Run } from "./run.js";
import { Signature, StandardStimulus } from "./signature.js";

/** Calls `step` for each batch of a run, with rows that it may reuse. */
function inBatches(run: Run, cycles: number, step: (rows: Rows, first: number, count: number) => void): void {
  const size = Math.min(cycles, batchSize(run.netlist));
  const rows = makeRows(run.netlist, size);
  for (let first = 0; first < cycles; first += size) step(rows, first, Math.min(size, cycles - first));
}

export function runStandardStimulus(run: Run, cycles: number, seed: number): string | null {
  const stimulus = new StandardStimulus(seed);
  const signature = new Signature();
  inBatches(run, cycles, (rows, _, count) => {
    stimulus.fill(rows.inputs, count * inputLayout(run.netlist).words);
    run.runCycles(count, rows);
    signature.add(rows, count * outputLayout(run.netlist).words);
  });
  return signature.text;
}

/** A row of the present values of the inputs that have no column. */
function heldInputs(run: Run, columns: ReadonlyMap<Signal, Column>): Int32Array {
  const { fields, words, nets } = inputLayout(run.netlist);
  const row = new Int32Array(words);
  for (const field of fields.filter(({ port }) => !columns.has(port))) {
    const values = run.read(nets);
    const bits = field.port.nets.map((net) => values[net]);
    if (!areKnown(bits))
      throw new LatchworkError(`run() cannot hold "${field.port.name}" at X or Z`, "Give it a value or a column.");
    writeField(row, 0, field, bitsToInteger(bits));
  }
  return row;
}

function refuseUnknownOutputs(run: Run, rows: Rows, first: number, count: number): void {
  const { fields, words } = outputLayout(run.netlist);
  const word = run.engine.name === "compiled" ? -1 : rows.unknownOutputs.subarray(0, count * words).findIndex(Boolean);
  if (word < 0) return;
  const row = Math.floor(word / words);
  const { port } = fields.find((field) => readField(rows.unknownOutputs, row * words, field) !== 0n)!;
  const values = run.read(port.nets);
  const cure = port.nets.some((net) => values[net] > HIGH)
    ? explainUnknown(run.netlist, values, port.nets, run)
    : undefined;
  throw new SimulationError(`"${port.name}" was X or Z in cycle ${first + row} of the run`, cure);
}

export function runColumns(
  run: Run,
  cycles: number,
  columns: ReadonlyMap<Signal, Column>,
): Record<string, Uint32Array> {
  const [inputs, outputs] = [inputLayout(run.netlist), outputLayout(run.netlist)];
  const control = [...columns.keys()].find((port) => port.control);
  if (control)
    throw new LatchworkError(
      `run() takes no column for the clock or reset "${control.name}"`,
      "Use set() or reset() between runs.",
    );
  const given = inputs.fields.filter(({ port }) => columns.has(port));
  for (const field of given) checkColumn(field, columns.get(field.port)!, cycles);
  const held = heldInputs(run, columns);
  const results = outputs.fields.map((field) => new Uint32Array(cycles * entriesPerCycle(field)));
  inBatches(run, cycles, (rows, first, count) => {
    for (let word = 0; word < held.length; word++) {
      for (let at = word; at < count * held.length; at += held.length) rows.inputs[at] = held[word];
    }
    for (const field of given) packColumn(inputs, field, columns.get(field.port)!, first, count, rows.inputs);
    run.runCycles(count, rows);
    refuseUnknownOutputs(run, rows, first, count);
    outputs.fields.forEach((field, index) => unpackColumn(outputs, field, results[index], first, count, rows.outputs));
  });
  return Object.fromEntries(outputs.fields.map(({ port }, index) => [port.name, results[index]]));
}
