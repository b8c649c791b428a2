import { LatchworkError } from "../../netlist/errors.js";
import type { Netlist } from "../../netlist/netlist.js";
import type { TimingOptions } from "../../timing/options.js";
import type { ReportData } from "../data.js";
import { GatheredCircuit } from "./circuit.js";
import { gatherCost } from "./cost.js";
import { gatherRun } from "./run.js";
import { gatherTiming } from "./timing.js";
import type { RunPlan } from "./trials.js";

interface ReportPlan extends Pick<ReportData, "title" | "gtkwaveCommand"> {
  readonly run: RunPlan;
  readonly timing: TimingOptions;
}

/** A design that cannot be timed still gets its other views, but a fault in an SDC file is an error. */
function timingOrWhyNot(circuit: GatheredCircuit, options: TimingOptions): ReportData["timing"] {
  try {
    return gatherTiming(circuit, options);
  } catch (error) {
    if (!(error instanceof LatchworkError) || options.sdc !== undefined) throw error;
    return { absent: error.message };
  }
}

export function gatherReport(netlist: Netlist, { title, gtkwaveCommand, ...plan }: ReportPlan): ReportData {
  const circuit = new GatheredCircuit(netlist);
  const timing = timingOrWhyNot(circuit, plan.timing);
  const { run, activity } = netlist.clockDoubt
    ? { run: { absent: netlist.clockDoubt.message }, activity: undefined }
    : gatherRun(circuit, plan.run);
  return { title, gtkwaveCommand, circuit: circuit.data, run, timing, cost: gatherCost(circuit, activity) };
}
