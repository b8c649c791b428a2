import { elaborate } from "../dsl/elaborate.js";
import { checkModule } from "../dsl/instance.js";
import type { Module, Ports } from "../dsl/module.js";
import { type VcdOptions, VcdWriter } from "../formats/vcd/writer.js";
import { fitsInLanes } from "../gatesim/compiled/memory-map.js";
import { type LaneOptions, LaneSimulator } from "../gatesim/lanes/lane-simulator.js";
import { SIMULATOR_OPTIONS, type SimulatorOptions } from "../gatesim/options.js";
import { Simulator } from "../gatesim/simulator.js";
import { hasReset, Netlist } from "../netlist/netlist.js";
import { refuseUnknownOptions } from "../netlist/spelling.js";
import type { PortNames, Tokens } from "./port-types.js";

/** A module, or a netlist that has already been made. */
export type Circuit = Module | Netlist;

/** For `simulate`. */
export interface SimulateOptions extends SimulatorOptions {
  /** Records a waveform in this file. */
  readonly vcd?: string | VcdOptions;
}

const warnedAbout = new WeakSet<Netlist>();

/** Elaborates a module, printing its warnings the first time. A netlist's are for whoever made it to print. */
export function netlistOf(circuit: Circuit, subject: string): Netlist {
  if (circuit instanceof Netlist) return circuit;
  checkModule(circuit, subject);
  const netlist = elaborate(circuit);
  if (!warnedAbout.has(netlist)) for (const warning of netlist.warnings) console.warn(`warning: ${warning}`);
  warnedAbout.add(netlist);
  return netlist;
}

/** Starts a fresh simulation. A module is elaborated and compiled only once, however many times it is simulated. */
export function simulate<P extends Ports>(
  module: Module<P>,
  options?: SimulateOptions,
): Simulator<
  PortNames<P, "input" | "control"> | "clk" | "rst",
  PortNames<P, "output">,
  keyof Tokens<P, "input"> & string,
  Tokens<P, "output">
>;
export function simulate(circuit: Circuit, options?: SimulateOptions): Simulator;
export function simulate(circuit: Circuit, options: SimulateOptions = {}): Simulator {
  refuseUnknownOptions(options, [...SIMULATOR_OPTIONS, "vcd"]);
  const { vcd, ...simulatorOptions } = options;
  const sim = new Simulator(netlistOf(circuit, "simulate()"), simulatorOptions);
  if (vcd !== undefined) recordWaveform(sim, typeof vcd === "string" ? { file: vcd } : vcd);
  return sim;
}

/** Starts many independent simulations of one circuit, which run side by side. */
export function simulateLanes<P extends Ports>(
  module: Module<P>,
  options?: LaneOptions,
): LaneSimulator<PortNames<P, "input" | "control"> | "clk" | "rst", PortNames<P, "output">>;
export function simulateLanes(circuit: Circuit, options?: LaneOptions): LaneSimulator;
export function simulateLanes(circuit: Circuit, options: LaneOptions = {}): LaneSimulator {
  return new LaneSimulator(netlistOf(circuit, "simulateLanes()"), options);
}

/** Whether lanes would give what this simulator gives, now that it has had any reset. */
export function runsInLanes(sim: Simulator): boolean {
  sim.core.commitToEngine();
  return sim.engine === "compiled" && fitsInLanes(sim.netlist);
}

export function recordWaveform(sim: Simulator, options: VcdOptions): void {
  sim.core.watch(new VcdWriter(sim.netlist, options, Math.ceil(sim.period / 2)));
}

export function resetIfItCan(sim: Simulator): Simulator {
  if (hasReset(sim.netlist)) sim.reset();
  return sim;
}

/** A simulator as every automatic run begins. */
export function simulateFromReset(netlist: Netlist, options: SimulateOptions): Simulator {
  return resetIfItCan(simulate(netlist, options));
}
