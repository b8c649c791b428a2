import { batchSize, makeRows, outputLayout } from "../gatesim/rows.js";
import { Signature } from "../gatesim/signature.js";
import type { Simulator } from "../gatesim/simulator.js";
import { rowSource, type StimulusOptions } from "./stimulus.js";

/** Runs a whole stimulus, and gives the signature of the outputs. */
export function runStimulus(sim: Simulator, options: StimulusOptions): string | null {
  const { netlist } = sim;
  const source = rowSource(netlist, options);
  const rows = makeRows(netlist, batchSize(netlist));
  const signature = new Signature();
  for (let count; (count = source(rows.inputs.fill(0), batchSize(netlist))) > 0;) {
    sim.act(() => sim.core.runCycles(count, rows));
    signature.add(rows, count * outputLayout(netlist).words);
  }
  return signature.text;
}
