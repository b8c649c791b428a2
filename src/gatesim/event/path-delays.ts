import { nodeOf, type Vertex } from "../../netlist/arcs/graph.js";
import { HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";

/** From an edge of a net to an edge of a cell's output. */
export interface PathArc {
  readonly from: Vertex;
  readonly toEdge: Logic;
  /** The part of the delay that lies before the cell's pin. */
  readonly wire: number;
  readonly delay: number;
}

/** Delays from pin to pin. As in Verilog, the input that changed last decides, and of those that tie, the fastest. */
export class PathDelays {
  readonly nets: ReadonlySet<Net>;
  private readonly changedAt: Float64Array;
  private readonly seen: Uint8Array;
  private readonly waiting: number[] = [];

  constructor(
    private readonly netlist: Netlist,
    private readonly paths: ReadonlyMap<number, readonly PathArc[]>,
    private readonly values: Uint8Array,
    private readonly send: (net: Net, value: Logic, delay: number) => void,
  ) {
    this.nets = new Set([...paths.values()].flatMap((arcs) => arcs.map(({ from }) => nodeOf(from))));
    this.changedAt = new Float64Array(2 * netlist.netLimit).fill(-Infinity);
    this.seen = values.slice();
  }

  /** Says whether the line is one of these. If so, it waits until the instant's glitches are over. */
  defer(line: number): boolean {
    return this.paths.has(line) && this.waiting.push(line) > 0;
  }

  /** Says whether it has sent anything on its way. */
  flush(changed: Int32Array, time: number): boolean {
    const { netlist, values, seen, changedAt, waiting } = this;
    for (let at = 0; at < changed.length; at++) {
      const net = changed[at];
      if (values[net] === seen[net]) continue;
      if (values[net] !== HIGH) changedAt[2 * net] = time;
      if (values[net] !== LOW) changedAt[2 * net + 1] = time;
      seen[net] = values[net];
    }
    if (waiting.length === 0) return false;
    for (const line of waiting) {
      const value = values[netlist.inputOf(line, 0)];
      let [latest, due] = [-Infinity, time];
      for (const { from, toEdge, wire, delay } of this.paths.get(line)!) {
        const reached = changedAt[from] + wire;
        if ((value <= HIGH && toEdge !== value) || reached < latest || reached === -Infinity) continue;
        due = reached > latest ? changedAt[from] + delay : Math.min(due, changedAt[from] + delay);
        latest = reached;
      }
      this.send(netlist.outputOf(line), value, Math.max(0, due - time));
    }
    waiting.length = 0;
    return true;
  }
}
