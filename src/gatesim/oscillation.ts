import { listSome, SimulationError, type SourceLocation } from "../netlist/errors.js";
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

/** Instants that a circuit may take to come to rest, or to pass its next token. */
export function settleLimit(netlist: Netlist): number {
  return 100_000 + 20 * netlist.cellCount;
}

/** Follows a circuit that has failed to settle, to name the nets which keep changing. */
export class OscillationWatch {
  private readonly toggling: Set<Net> = new Set();
  private lastSeen: Uint8Array = new Uint8Array(0);

  /** `seedNote` is added to the error, where the run depends on a seed. */
  constructor(
    private readonly netlist: Netlist,
    private readonly seedNote: string = "",
  ) {}

  /** Gives the nets once it has seen enough. */
  look(stepsPastLimit: number, values: Uint8Array): Net[] | undefined {
    if (stepsPastLimit === 0) this.toggling.clear();
    else this.lastSeen.forEach((value, net) => value !== values[net] && this.toggling.add(net));
    this.lastSeen = values.slice(0, this.netlist.netLimit);
    return stepsPastLimit < STEPS_TO_WATCH ? undefined : [...this.toggling].sort((a, b) => a - b);
  }

  describe(nets: readonly Net[]): [name: string, problem: string, location: SourceLocation | undefined] {
    const names = nets.map((net) => netPath(this.netlist, net));
    const problem = `no token moves, yet these nets keep changing: ${listSome(names)}`;
    return [names[0], problem, this.placeOf(nets)];
  }

  /** The same as `look`, but it throws. */
  observe(stepsPastLimit: number, values: Uint8Array, time: number): void {
    const nets = this.look(stepsPastLimit, values);
    if (!nets) return;
    throw new SimulationError(
      `the circuit is still oscillating at ${formatTime(time)}${this.seedNote}: ${listSome(nets.map((net) => netPath(this.netlist, net)))}`,
      "Look for a loop that inverts, or a latch that feeds itself while open. Run a free-running ring with delays and advance().",
      this.placeOf(nets),
    );
  }

  private placeOf([first]: readonly Net[]): SourceLocation | undefined {
    return this.netlist.cells.source[this.netlist.driver[first]];
  }
}
