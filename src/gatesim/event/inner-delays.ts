import {
  type Check,
  type Element,
  type Node,
  nodeOf,
  type TimingGraph,
  type Vertex,
  vertexOf,
} from "../../netlist/arcs/graph.js";
import { clockPinsOf } from "../../netlist/arcs/skew.js";
import { isSetupLike } from "../../netlist/library/library.js";
import { HIGH } from "../../netlist/logic.js";
import { roundDown } from "./rounding.js";

/**
 * A cell takes its data at the clock's edge, so each window must hold that edge. Where a limit is negative, or a wire or
 * skew has moved the window, the clock or the data is delayed on its way in until it does, as in Verilog simulators.
 */
export class InnerDelays {
  private readonly clocks: Map<Node, number> = new Map();
  private readonly data: Map<Vertex, number> = new Map();

  /** `wire` gives the whole picoseconds from a net to a pin. */
  constructor(
    graph: TimingGraph,
    element: Element,
    checks: readonly Check[],
    private readonly wire: (vertex: Vertex) => number,
  ) {
    // A library's cell has its wires in its pin-to-pin delays.
    for (const pin of clockPinsOf(graph, element))
      this.clocks.set(pin, element.libraryCell ? 0 : wire(vertexOf(pin, HIGH)));
    for (const check of checks.filter(({ kind }) => isSetupLike(kind)))
      this.clocks.set(nodeOf(check.clock), Math.max(this.at(check.clock), 1 - this.limitBetweenNets(check)));
    for (const check of checks.filter(({ kind }) => !isSetupLike(kind))) {
      const needed = Math.max(0, this.at(check.clock) - this.limitBetweenNets(check));
      this.data.set(check.data, Math.min(needed, this.data.get(check.data) ?? Infinity));
    }
  }

  /** From the net to the inside of the cell. */
  at(vertex: Vertex): number {
    return this.clocks.get(nodeOf(vertex)) ?? this.data.get(vertex) ?? 0;
  }

  /** How much later than at its pin an edge is there. */
  lagAt(vertex: Vertex): number {
    return this.at(vertex) - this.wire(vertex);
  }

  /** A check's limit as it is there. */
  reachOf(check: Check): number {
    const moved = this.at(check.clock) - this.at(check.data);
    return this.limitBetweenNets(check) + (isSetupLike(check.kind) ? moved : -moved);
  }

  private limitBetweenNets({ kind, limit, data, clock }: Check): number {
    const lead = this.wire(data) - this.wire(clock);
    return roundDown(limit) + (isSetupLike(kind) ? lead : -lead);
  }
}
