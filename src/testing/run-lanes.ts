import type { LaneSimulator } from "../gatesim/lanes/lane-simulator.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { checkLanes } from "../gatesim/lanes/lane-run.js";
import { inLane } from "../gatesim/findings.js";
import { hasReset, type Netlist } from "../netlist/netlist.js";
import { runStimulus } from "./run-stimulus.js";
import { resetIfItCan, runsInLanes, simulate, simulateLanes } from "./simulate.js";
import type { StimulusOptions } from "./stimulus.js";
import type { EngineName } from "../gatesim/engine.js";
import type { Simulator } from "../gatesim/simulator.js";

interface LaneResults {
  readonly engine: EngineName;
  readonly cycles: number;
  readonly signatures: readonly (string | null)[];
  readonly hazards: number;
}

/** Lane i gives what one run with seed + i gives. Where they cannot go side by side, that is how they are run. */
export function simulateInLanes(
  netlist: Netlist,
  lanes: number,
  options: SimulatorOptions,
  prepare: (sim: Simulator | LaneSimulator) => void,
  stimulusFor: (seed: number) => StimulusOptions,
): LaneResults {
  const { seed = 1, period, duty, pulseWidth, clocks, onViolation } = options;
  checkLanes(lanes, seed);
  const start = (own: SimulatorOptions): Simulator => {
    const sim = simulate(netlist, { ...options, ...own });
    prepare(sim);
    return resetIfItCan(sim);
  };
  const { stimulus = "random", cycles } = stimulusFor(seed);
  if (stimulus === "random" && cycles !== undefined && runsInLanes(start({ onViolation: () => undefined }))) {
    const sim = simulateLanes(netlist, { lanes, period, duty, pulseWidth, clocks, onViolation });
    prepare(sim);
    if (hasReset(netlist)) sim.reset();
    return { engine: "compiled", cycles, signatures: sim.runRandom(cycles, seed), hazards: 0 };
  }
  const runs = Array.from({ length: lanes }, (_, lane) => {
    const sim = start({ seed: seed + lane, onViolation: (violation) => onViolation?.(inLane(violation, lane)) });
    const signature = runStimulus(sim, stimulusFor(seed + lane));
    return { engine: sim.engine, cycles: sim.cycles, signature, hazards: sim.hazards.length };
  });
  const hazards = runs.reduce((total, run) => total + run.hazards, 0);
  return { engine: runs[0].engine, cycles: runs[0].cycles, signatures: runs.map((run) => run.signature), hazards };
}
