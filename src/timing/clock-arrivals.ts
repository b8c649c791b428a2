import { type Node, nodeOf, type TimingGraph, type Vertex } from "../netlist/arcs/graph.js";
import { REDUCTIONS } from "../netlist/cells.js";
import type { Derates } from "../netlist/constraints.js";
import { Role } from "../netlist/library/library.js";
import type { ClockEdge } from "./schedule.js";

/** In place of a vertex, for an edge of a clock at no pin in particular. */
export const NOWHERE = -2;

/** One edge of a clock at one place, with its latency. */
export interface ClockArrival {
  readonly vertex: Vertex;
  readonly edge: ClockEdge;
  early: number;
  late: number;
  /** The part of the spread that is an ideal clock's declared latency, which no two cells are known to share. */
  unshared?: number;
  /** Where it came from, by the fastest and by the slowest way. */
  earlyFrom?: ClockArrival;
  lateFrom?: ClockArrival;
}

function combine(candidates: readonly ClockArrival[], earlySign: number, lateSign: number): ClockArrival {
  const { early, earlyFrom } = candidates.reduce((best, each) =>
    earlySign * each.early > earlySign * best.early ? each : best,
  );
  const { late, lateFrom } = candidates.reduce((best, each) =>
    lateSign * each.late > lateSign * best.late ? each : best,
  );
  return {
    vertex: candidates[0].vertex,
    edge: candidates[0].edge,
    early,
    late,
    unshared: candidates[0].unshared,
    earlyFrom,
    lateFrom,
  };
}

/**
 * An AND gate rises with the last of its inputs and falls with the first, and it makes a pulse only if the rise comes
 * first. That is how phase generators and pulse generators work, and taking every way as possible would condemn them.
 */
function shape(enabling: readonly ClockArrival[], ending: readonly ClockArrival[]): ClockArrival[] {
  const isPulse = enabling.every((rise) => ending.every((fall) => rise.earlyFrom!.early < fall.lateFrom!.late));
  if (!isPulse) return [];
  return [
    ...(enabling.length > 0 ? [combine(enabling, 1, 1)] : []),
    ...(ending.length > 0 ? [combine(ending, -1, -1)] : []),
  ];
}

/** The edges that reach a node from those already `found`. An ideal clock has no `derates`, and takes no time. */
export function mergeArrivals(
  graph: TimingGraph,
  node: Node,
  roles: number,
  found: ReadonlyMap<Vertex, readonly ClockArrival[]>,
  derates: Derates | undefined,
): ClockArrival[] {
  const candidates: ClockArrival[] = [];
  const { start, items } = graph.incoming;
  for (let at = start[node]; at < start[node + 1]; at++) {
    const arc = items[at];
    if (!graph.hasRole(arc, roles)) continue;
    const factors = derates?.[graph.role[arc] === Role.wire ? "wire" : "cell"] ?? [0, 0];
    for (const from of found.get(graph.from[arc]) ?? []) {
      const early = from.early + graph.early[arc] * factors[0];
      const late = from.late + graph.late[arc] * factors[1];
      candidates.push({
        vertex: graph.to[arc],
        edge: from.edge,
        early,
        late,
        unshared: from.unshared,
        earlyFrom: from,
        lateFrom: from,
      });
    }
  }
  const edges = new Set(candidates.map((each) => each.edge));
  if (edges.size === candidates.length) return candidates;
  const { netlist } = graph;
  const gate = derates && node < netlist.netLimit ? REDUCTIONS[netlist.kindOf(netlist.driver[node])] : undefined;
  const enablingEdge = Number((gate?.operation === "and") !== gate?.inverted);
  return [...edges].flatMap((edge) => {
    const own = candidates.filter((each) => each.edge === edge);
    const sides = [enablingEdge, enablingEdge ^ 1].map((side) => own.filter((each) => (each.vertex & 1) === side));
    const isOneEdgeAPin = new Set(own.map((each) => nodeOf(each.lateFrom!.vertex))).size === own.length;
    if ((gate?.operation === "and" || gate?.operation === "or") && isOneEdgeAPin) return shape(sides[0], sides[1]);
    return sides.flatMap((side) => (side.length > 0 ? combine(side, -1, 1) : []));
  });
}

export const spreadOf = ({ early, late, unshared = 0 }: ClockArrival): number => late - early - unshared;

/**
 * A stretch of clock tree cannot be slow for one cell and fast for another, so a check gets back the spread of the part
 * that its two clocks share.
 */
export function sharedSpread(slow: ClockArrival | undefined, fast: ClockArrival | undefined): number {
  if (!slow || !fast || spreadOf(slow) === 0 || spreadOf(fast) === 0) return 0;
  for (let one: ClockArrival | undefined = fast; one; one = one.earlyFrom) {
    for (let other: ClockArrival | undefined = slow; other; other = other.lateFrom)
      if (nodeOf(one.vertex) === nodeOf(other.vertex) && rootOf(one) === rootOf(other))
        return Math.max(0, Math.min(spreadOf(one), spreadOf(other)));
  }
  return 0;
}

/** The number of the clock at the very start of its way. */
function rootOf(arrival: ClockArrival): number {
  while (arrival.lateFrom) arrival = arrival.lateFrom;
  return arrival.edge >> 1;
}
