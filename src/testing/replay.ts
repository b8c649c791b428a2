import { makeRows, outputLayout, type Rows } from "../gatesim/rows.js";
import type { Simulator } from "../gatesim/simulator.js";
import type { RecordedBatch } from "./recording.js";

/** Runs a batch, or its first `count` cycles, on the gates. */
export function replay(sim: Simulator, batch: RecordedBatch, count: number = batch.count): Rows {
  const rows = { ...makeRows(sim.netlist, count), inputs: batch.inputs };
  sim.act(() => sim.core.runCycles(count, rows));
  return rows;
}

/** The bits of one word that matter and are wrong. An unknown bit is never right. */
export function wrongBits(batch: RecordedBatch, rows: Rows, word: number): number {
  return ((rows.outputs[word] ^ batch.expected[word]) | rows.unknownOutputs[word]) & batch.cared[word];
}

/** The rows of a batch in which some output is wrong. */
export function findWrongRows(sim: Simulator, batch: RecordedBatch, rows: Rows): number[] {
  const { words } = outputLayout(sim.netlist);
  const wrong: number[] = [];
  for (let word = 0; word < rows.outputs.length; word++) {
    if (wrongBits(batch, rows, word) !== 0 && wrong.at(-1) !== Math.floor(word / words))
      wrong.push(Math.floor(word / words));
  }
  return wrong;
}
