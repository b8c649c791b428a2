import { EDGES, nodeOf, type TimingGraph, vertexOf } from "../netlist/arcs/graph.js";
import type { Constraints, PortDelay } from "../netlist/constraints.js";
import { Role } from "../netlist/library/library.js";
import type { Seed } from "./arrivals.js";
import type { ClockNetwork } from "./clock-network.js";
import { type ClockEdge, edgeOf, NO_EDGE } from "./schedule.js";
import type { Tags } from "./tags.js";

/** The edge that a port's delay refers to, and its latency in the early and the late corner. */
export function clockOfPort(
  { clocks }: Constraints,
  { clock, clockEdge, includesLatency }: PortDelay,
): { edge: ClockEdge; early: number; late: number } {
  if (!clock) return { edge: NO_EDGE, early: 0, late: 0 };
  const [early, late] = [clockEdge, 2 + clockEdge].map(
    (at) =>
      (includesLatency?.source ? 0 : (clock.sourceLatency?.[at] ?? 0)) +
      (clock.isPropagated || includesLatency?.network ? 0 : clock.latency[at]),
  );
  return { edge: edgeOf(clocks.indexOf(clock), clockEdge), early, late };
}

/** The starts of all paths but those through an open latch. */
export function findSeeds(
  graph: TimingGraph,
  constraints: Constraints,
  network: ClockNetwork,
  tags: Tags,
  corner: "early" | "late",
): Seed[] {
  const { exceptions } = tags;
  const side = Number(corner === "late");
  const seeds: Seed[] = [];
  const [from, to, role] = [graph.from, graph.to, graph.role];
  const latchOutputs = new Set<number>();
  for (let arc = 0; arc < graph.arcCount; arc++) if (role[arc] === Role.transparent) latchOutputs.add(nodeOf(to[arc]));
  for (let arc = 0; arc < graph.arcCount; arc++) {
    if (role[arc] !== Role.launch) continue;
    const delay = graph[corner][arc] * constraints.derates.data.cell[side];
    for (const clock of network.at(from[arc])) {
      const progress = exceptions.start([nodeOf(from[arc]), nodeOf(to[arc])], to[arc] & 1, clock.edge);
      const anchor = corner === "late" ? clock.lateFrom : clock.earlyFrom;
      const tag = tags.of(clock.edge, latchOutputs.has(nodeOf(to[arc])) ? "latch" : "flipFlop", progress, anchor);
      seeds.push({ vertex: to[arc], tag, time: clock[corner] + delay, from: from[arc], delay });
    }
  }

  const clockSources = new Set(constraints.clocks.flatMap((clock) => clock.sources));
  for (const node of graph.ports.values()) {
    if (!graph.pinAt(node)!.drivesNet || clockSources.has(node)) continue;
    const unclocked: PortDelay[] = exceptions.limitsDelays ? [{ clockEdge: 0, delay: [0, 0, 0, 0] }] : [];
    for (const given of constraints.inputDelays.get(node) ?? unclocked) {
      const clock = clockOfPort(constraints, given);
      for (const edge of EDGES) {
        const delay = given.delay[2 * side + edge];
        const tag = tags.of(clock.edge, "port", exceptions.start([node], edge, clock.edge));
        if (!Number.isNaN(delay)) seeds.push({ vertex: vertexOf(node, edge), tag, time: clock[corner] + delay, delay });
      }
    }
  }

  // A clock may be read as data too. A divider that was found, and not declared, has been counted as a flip-flop.
  const asData = constraints.clocks.filter(({ derivation }) => !derivation || constraints.file !== undefined);
  const replaced = new Set(asData.flatMap((clock) => clock.sources));
  const fromClocks = asData.flatMap((clock) =>
    network.originsOf(clock).map((origin): Seed => {
      const { vertex, edge } = origin;
      const tag = tags.of(
        edge,
        "clock",
        exceptions.start([nodeOf(vertex)], vertex & 1, edge),
        clock.isPropagated ? origin : undefined,
      );
      return {
        vertex,
        tag,
        time: clock.isPropagated ? origin[corner] : (clock.sourceLatency?.[2 * side + (edge & 1)] ?? 0),
      };
    }),
  );
  return [...seeds.filter(({ vertex }) => !replaced.has(nodeOf(vertex))), ...fromClocks];
}
