import { formatCell, formatHeading } from "../formats/vectors/cell-value.js";
import { writeWholeFile } from "../formats/write-file.js";
import { batchSize, makeRows, outputLayout, readLogic, type Rows } from "../gatesim/rows.js";
import { Signature } from "../gatesim/signature.js";
import type { Simulator } from "../gatesim/simulator.js";
import { rowSource, type StimulusOptions } from "./stimulus.js";

/** Runs a batch of cycles each time that it is asked, and gives their rows. */
export type Batches = Iterable<[rows: Rows, count: number]>;

export function* stimulusBatches(sim: Simulator, options: StimulusOptions): Batches {
  const { netlist } = sim;
  const source = rowSource(netlist, options);
  const rows = makeRows(netlist, batchSize(netlist));
  for (let count; (count = source(rows.inputs.fill(0), batchSize(netlist))) > 0;) {
    sim.act(() => sim.core.runCycles(count, rows));
    yield [rows, count];
  }
}

/** Runs every batch, and gives the signature of the outputs. With `table` it writes them there too, a row a cycle. */
export function runBatches(sim: Simulator, batches: Batches, table?: string): string | null {
  const { fields, words } = outputLayout(sim.netlist);
  const signature = new Signature();
  function* lines(): Generator<string> {
    yield `${fields.map(({ port }) => formatHeading(port.name)).join()}\n`;
    for (const [rows, count] of batches) {
      signature.add(rows, count * words);
      for (let row = 0; row < count; row++)
        yield `${fields.map((field) => formatCell(readLogic(rows.outputs, rows.unknownOutputs, row * words, field), field.port)).join()}\n`;
    }
  }
  if (table !== undefined) writeWholeFile(table, lines());
  else for (const [rows, count] of batches) signature.add(rows, count * words);
  return signature.text;
}

export function runStimulus(sim: Simulator, options: StimulusOptions): string | null {
  return runBatches(sim, stimulusBatches(sim, options));
}
