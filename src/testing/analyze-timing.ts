import { readSdc } from "../formats/sdc/read.js";
import { buildTimingGraph } from "../netlist/arcs/build.js";
import { Constraints } from "../netlist/constraints.js";
import { LatchworkError } from "../netlist/errors.js";
import { hasChannels } from "../netlist/handshakes/channels.js";
import type { Netlist } from "../netlist/netlist.js";
import { clockPorts } from "../netlist/waveform.js";
import { Analysis } from "../timing/analysis.js";
import { withBundling } from "../timing/bundling-report.js";
import { checkTimingOptions, type TimingOptions } from "../timing/options.js";
import { reportOn } from "../timing/report.js";
import type { TimingReport } from "../timing/report-types.js";
import { type Circuit, netlistOf } from "./simulate.js";

const CLOCKLESS_OPTIONS = ["delays", "corner", "spread", "paths"];

function analyzeClocks(netlist: Netlist, options: TimingOptions): Analysis {
  const graph = buildTimingGraph(netlist, options.delays ?? "generic", options.corner);
  const constraints = options.sdc === undefined ? new Constraints() : readSdc(options.sdc, graph);
  const spread = (options.spread ?? 0) / 100;
  for (const { cell } of Object.values(constraints.derates))
    [cell[0], cell[1]] = [cell[0] * (1 - spread), cell[1] * (1 + spread)];
  return new Analysis(graph, constraints, options);
}

const isTimedByHandshakes = (netlist: Netlist): boolean => hasChannels(netlist) && clockPorts(netlist).length === 0;

/** The report, with the analysis of the clocks behind it if there are any. */
export function studyTiming(
  netlist: Netlist,
  options: TimingOptions,
  atTheLimit: boolean,
): { report: TimingReport; analysis?: Analysis } {
  const { corner, spread = 0 } = options;
  if (!isTimedByHandshakes(netlist)) {
    const analysis = analyzeClocks(netlist, options);
    const report = reportOn(analysis, options, atTheLimit);
    if (!hasChannels(netlist)) return { report, analysis };
    return { report: withBundling(netlist, { model: options.delays ?? "generic", corner, spread }, report), analysis };
  }
  const [needless] = Object.entries(options).filter(
    ([key, value]) => value !== undefined && !CLOCKLESS_OPTIONS.includes(key),
  );
  if (needless)
    throw new LatchworkError(`${netlist.name} has no clock, so "${needless[0]}" means nothing for it`, "Try spread.");
  return { report: withBundling(netlist, { model: options.delays ?? "unit", corner, spread }) };
}

/**
 * Static timing: every check at one period, and how far the period, the skew and the pulse width can go. For channels,
 * it gives the margin by which each request follows its data.
 */
export function analyzeTiming(circuit: Circuit, options: TimingOptions = {}): TimingReport {
  checkTimingOptions(options);
  return studyTiming(netlistOf(circuit, "timing analysis"), options, false).report;
}
