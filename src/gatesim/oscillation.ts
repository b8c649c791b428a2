import { listSome, SimulationError } from "../netlist/errors.js";
import type { Net } from "../netlist/logic.js";
import { netPath } from "../netlist/names.js";
import type { Netlist } from "../netlist/netlist.js";
import { formatTime } from "../netlist/time.js";

/** How long to go on past a limit, to see which nets take part. */
const STEPS_TO_WATCH = 200;

/** Rounds of storage updates that one instant may take. A ripple through every cell needs one round for each. */
export function roundLimit(storageCells: number): number {
  return 2 * storageCells + 1000;
}

/** Follows a circuit that has failed to settle, then throws an error that names the nets which keep changing. */
export class OscillationWatch {
  private readonly toggling: Set<Net> = new Set();
  private lastSeen: Uint8Array = new Uint8Array(0);

  constructor(private readonly netlist: Netlist) {}

  observe(stepsPastLimit: number, values: Uint8Array, time: number): void {
    if (stepsPastLimit === 0) this.toggling.clear();
    else this.lastSeen.forEach((value, net) => value !== values[net] && this.toggling.add(net));
    this.lastSeen = values.slice(0, this.netlist.netLimit);
    if (stepsPastLimit < STEPS_TO_WATCH) return;
    const nets = [...this.toggling].sort((a, b) => a - b);
    throw new SimulationError(
      `the circuit is still oscillating at ${formatTime(time)}: ${listSome(nets.map((net) => netPath(this.netlist, net)))}`,
      "Look for a loop that inverts, or a latch that feeds itself while open. Run a free-running ring with delays and advance().",
      this.netlist.cells.source[this.netlist.driver[nets[0]]],
    );
  }
}
