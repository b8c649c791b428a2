import {
  COMBINATIONAL,
  EDGES,
  type Node,
  nodeOf,
  type TimingGraph,
  type Vertex,
  vertexOf,
} from "../netlist/arcs/graph.js";
import { markReach, orderNodes } from "../netlist/arcs/order.js";
import type { ClockDefinition, Constraints } from "../netlist/constraints.js";
import { formatProblem, LatchworkError, listSome } from "../netlist/errors.js";
import { addTo } from "../netlist/groups.js";
import { Role } from "../netlist/library/library.js";
import { HIGH } from "../netlist/logic.js";
import { type ClockArrival, mergeArrivals } from "./clock-arrivals.js";
import { edgeOf } from "./schedule.js";

type ArrivalMap = Map<Vertex, ClockArrival[]>;

const THROUGH_STORAGE = COMBINATIONAL | (1 << Role.launch);
const NONE: readonly ClockArrival[] = [];

function ranksOf(order: Int32Array): Int32Array {
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  return ranks;
}

/** Where each clock's edges go, and how long they take. */
export class ClockNetwork {
  readonly arrivals: ArrivalMap = new Map();
  private readonly ranks: Int32Array;
  private ranksThroughStorage: Int32Array | undefined;
  private readonly origins: Map<ClockDefinition, ClockArrival[]> = new Map();

  constructor(
    private readonly graph: TimingGraph,
    private readonly constraints: Constraints,
    order: Int32Array,
  ) {
    this.ranks = ranksOf(order);
    this.update();
  }

  at(vertex: Vertex): readonly ClockArrival[] {
    return this.arrivals.get(vertex) ?? NONE;
  }

  reaches(node: Node): boolean {
    return this.arrivals.has(2 * node) || this.arrivals.has(2 * node + 1);
  }

  clockOf({ edge }: ClockArrival): ClockDefinition {
    return this.constraints.clocks[edge >> 1];
  }

  /** A clock's edges at its sources. */
  originsOf(clock: ClockDefinition): readonly ClockArrival[] {
    return this.origins.get(clock)!;
  }

  /** Works it all out again, for when delays have changed. */
  update(): void {
    this.arrivals.clear();
    this.origins.clear();
    for (let waiting = this.constraints.clocks; waiting.length > 0;) {
      const left = waiting.filter((clock) => !this.tryToAdd(clock));
      if (left.length === waiting.length) {
        const [{ name, derivation, source }] = left;
        const where = derivation!.source === undefined ? "" : ` at ${this.graph.nameOf(derivation!.source)}`;
        throw new LatchworkError(
          `the generated clock "${name}" has no master${where}`,
          "Give -source a pin that a clock reaches.",
          source,
        );
      }
      waiting = left;
    }
  }

  /** Says whether it could: a derived clock must wait for its master. */
  tryToAdd(clock: ClockDefinition): boolean {
    const { derivation } = clock;
    if (derivation && !this.origins.has((derivation.master ??= this.masterAt(clock))!)) return false;
    const origins = this.startOf(clock);
    const { clocks } = this.constraints;
    const otherSources = new Set(clocks.flatMap((other) => (other === clock ? [] : other.sources)));
    this.origins.set(clock, origins);
    const reached = this.propagate(origins, COMBINATIONAL, this.ranks, (node) => !otherSources.has(node), clock);
    for (const [vertex, found] of reached) this.arrivals.set(vertex, [...this.at(vertex), ...found]);
    return true;
  }

  private masterAt({ name, derivation, sources, source }: ClockDefinition): ClockDefinition | undefined {
    const { graph } = this;
    // No other clock enters a clock's own pin, so there the master is found just before it.
    const vertices =
      sources.includes(derivation!.source!) && !this.reaches(derivation!.source!)
        ? Array.from(graph.arcsInto(derivation!.source!), (arc) => graph.from[arc])
        : EDGES.map((edge) => vertexOf(derivation!.source!, edge));
    const masters = [...new Set(vertices.flatMap((vertex) => this.at(vertex).map((each) => this.clockOf(each))))];
    if (masters.length > 1) {
      const problem = `several clocks reach the source of "${name}": ${listSome(masters.map((each) => each.name))}. The first is taken as its master`;
      this.constraints.warnings.push(formatProblem(problem, "Choose with -master_clock.", source));
    }
    return masters.at(0);
  }

  private startOf(clock: ClockDefinition): ClockArrival[] {
    const { sourceLatency, derivation, isPropagated, latency } = clock;
    const fromMaster =
      derivation && (isPropagated || derivation.master!.isPropagated) && !sourceLatency
        ? this.fromMaster(clock)
        : undefined;
    const number = this.constraints.clocks.indexOf(clock);
    return clock.sources.flatMap((node) =>
      EDGES.map((edge): ClockArrival => {
        const vertex = vertexOf(node, edge);
        const candidates = fromMaster?.get(vertex) ?? [];
        const masterEdge = derivation && derivation.edges[(edge === HIGH) === !derivation.isInverted ? 0 : 1] % 2;
        const cause = candidates.find((each) => (each.edge & 1) === masterEdge) ?? candidates.at(0);
        const network = isPropagated ? undefined : (this.constraints.pinLatencies.get(node) ?? latency);
        const [early, late] = [edge, 2 + edge].map((at) => (sourceLatency?.[at] ?? 0) + (network?.[at] ?? 0));
        return {
          ...cause,
          vertex,
          edge: edgeOf(number, edge),
          early: early + (cause?.early ?? 0),
          late: late + (cause?.late ?? 0),
          unshared: network && network[2 + edge] - network[edge],
        };
      }),
    );
  }

  /** The master's edges on their way to a derived clock's sources, through any dividers. */
  private fromMaster({ sources, derivation }: ClockDefinition): ArrivalMap {
    const { graph } = this;
    const leadsThere = markReach(graph, sources, "backwards", THROUGH_STORAGE);
    const origins = this.originsOf(derivation!.master!);
    return this.propagate(
      origins,
      THROUGH_STORAGE,
      (this.ranksThroughStorage ??= ranksOf(orderNodes(graph, THROUGH_STORAGE).nodes)),
      (node) => leadsThere[node] === 1,
    );
  }

  private propagate(
    origins: readonly ClockArrival[],
    roles: number,
    ranks: Int32Array,
    mayEnter: (node: Node) => boolean,
    clock?: ClockDefinition,
  ): ArrivalMap {
    const { graph, constraints } = this;
    const found: ArrivalMap = new Map(origins.map((origin) => [origin.vertex, [origin]]));
    const sources = new Set(origins.map((origin) => nodeOf(origin.vertex)));
    const nodes = new Set(sources);
    const { start, items } = graph.outgoing;
    for (const node of nodes) {
      for (let at = start[node]; at < start[node + 1]; at++) {
        const next = nodeOf(graph.to[items[at]]);
        if (graph.hasRole(items[at], roles) && mayEnter(next)) nodes.add(next);
      }
    }
    const isIdeal = clock !== undefined && !clock.isPropagated;
    for (const node of [...nodes].filter((each) => !sources.has(each)).sort((a, b) => ranks[a] - ranks[b])) {
      const declared = isIdeal ? constraints.pinLatencies.get(node) : undefined;
      for (const arrival of mergeArrivals(graph, node, roles, found, isIdeal ? undefined : constraints.derates.clock)) {
        const edge = arrival.edge & 1;
        if (declared) arrival.unshared = declared[2 + edge] - declared[edge];
        if (declared)
          [arrival.early, arrival.late] = [edge, 2 + edge].map(
            (at) => declared[at] + (clock!.sourceLatency?.[at] ?? 0),
          );
        addTo(found, arrival.vertex, arrival);
      }
    }
    return found;
  }
}
