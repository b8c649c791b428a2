import { reportViolations } from "../gatesim/findings.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import type { Watcher } from "../gatesim/run.js";
import type { Simulator } from "../gatesim/simulator.js";
import type { SourceLocation } from "../netlist/errors.js";
import { HIGH, LOW, type Net, UNKNOWN } from "../netlist/logic.js";
import { netPath } from "../netlist/names.js";
import type { Netlist } from "../netlist/netlist.js";
import { simulatorOptionsOf, type TestOptions } from "./compare.js";
import { faultSites, placeOfNet } from "./faults.js";
import { runStimulus } from "./run-stimulus.js";
import { type Circuit, netlistOf, resetIfItCan, simulate } from "./simulate.js";
import { runStreams } from "./streams/run.js";
import { readStreamInputs, takesStreams } from "./streams/stimulus.js";

/** What `toggleCoverage` found. */
export interface ToggleCoverage {
  /** The data inputs and the output of every cell. */
  readonly nets: number;
  /** How many of them both rose and fell. */
  readonly toggled: number;
  /** The others, each with the edge that it never had. */
  readonly untoggled: readonly {
    readonly net: string;
    readonly missing: "rise" | "fall" | "both";
    readonly location?: SourceLocation;
  }[];
}

const [ROSE, FELL] = [1, 2];

export class ToggleWatcher implements Watcher {
  readonly nets: Int32Array;
  private readonly seen: Uint8Array;
  /** The last 0 or 1 on each net, so that a bus which floats in between still counts. */
  private readonly lastKnown: Uint8Array;

  constructor(netlist: Netlist) {
    this.nets = Int32Array.from(faultSites(netlist));
    this.seen = new Uint8Array(netlist.netLimit);
    this.lastKnown = new Uint8Array(netlist.netLimit).fill(UNKNOWN);
  }

  sample(_time: number, changed: Int32Array, values: Uint8Array): void {
    for (const net of changed) {
      if (values[net] > HIGH) continue;
      if (this.lastKnown[net] === (values[net] ^ 1)) this.seen[net] |= values[net] === LOW ? FELL : ROSE;
      this.lastKnown[net] = values[net];
    }
  }

  /** The edges that a net has not had, if any. */
  missingOn(net: Net): "rise" | "fall" | "both" | undefined {
    return (["both", "fall", "rise"] as const).at(this.seen[net]);
  }
}

/** How much of a circuit a stimulus moves: which nets both rise and fall, from power-up and through the reset. */
export function toggleCoverage(circuit: Circuit, options: TestOptions = {}): ToggleCoverage {
  const netlist = netlistOf(circuit, "toggleCoverage()");
  const simulatorOptions = simulatorOptionsOf(netlist, options, []);
  if (!takesStreams(netlist)) return togglesDuring(netlist, simulatorOptions, (sim) => runStimulus(sim, options));
  const { stall, timeout } = options;
  return togglesIn(netlist, (prepare) => {
    const inputs = readStreamInputs(netlist, options);
    const { violation } = runStreams(netlist, inputs, { ...simulatorOptions, stall, timeout }, { prepare });
    reportViolations(violation ? [violation] : []);
  });
}

export function togglesDuring(
  netlist: Netlist,
  options: SimulatorOptions,
  run: (sim: Simulator) => void,
): ToggleCoverage {
  return togglesIn(netlist, (prepare) => {
    const sim = simulate(netlist, options);
    prepare(sim);
    run(resetIfItCan(sim));
    sim.close();
  });
}

/** `run` must hand its simulator to `prepare` before the reset. */
export function togglesIn(netlist: Netlist, run: (prepare: (sim: Simulator) => void) => void): ToggleCoverage {
  const watcher = new ToggleWatcher(netlist);
  run((sim) => sim.core.watch(watcher));
  const untoggled = [...watcher.nets]
    .filter((net) => watcher.missingOn(net))
    .map((net) => ({
      net: netPath(netlist, net),
      missing: watcher.missingOn(net)!,
      location: placeOfNet(netlist, net),
    }));
  return { nets: watcher.nets.length, toggled: watcher.nets.length - untoggled.length, untoggled };
}
