import { readSdc } from "../formats/sdc/read.js";
import { buildTimingGraph } from "../netlist/arcs/build.js";
import { Constraints } from "../netlist/constraints.js";
import { Analysis } from "../timing/analysis.js";
import { checkTimingOptions, type TimingOptions } from "../timing/options.js";
import { reportOn } from "../timing/report.js";
import type { TimingReport } from "../timing/report-types.js";
import { type Circuit, netlistOf } from "./simulate.js";

/** Static timing: every check at one period, and how far the period, the skew and the pulse width can go. */
export function analyzeTiming(circuit: Circuit, options: TimingOptions = {}): TimingReport {
  checkTimingOptions(options);
  const graph = buildTimingGraph(netlistOf(circuit, "timing analysis"), options.delays ?? "generic", options.corner);
  const constraints = options.sdc === undefined ? new Constraints() : readSdc(options.sdc, graph);
  return reportOn(new Analysis(graph, constraints, options), options);
}
