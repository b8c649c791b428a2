import { EDGES, nodeOf, type TimingGraph, vertexOf } from "../netlist/arcs/graph.js";
import type { Constraints, PortDelay } from "../netlist/constraints.js";
import { Role } from "../netlist/library/library.js";
import type { Seed } from "./arrivals.js";
import { type ClockArrival, NOWHERE } from "./clock-arrivals.js";
import type { ClockNetwork } from "./clock-network.js";
import { isCutOff } from "./exceptions.js";
import { edgeOf, NO_EDGE } from "./schedule.js";
import type { Tags } from "./tags.js";

/** The edge that a port's delay refers to, with its latency. */
export function clockOfPort(
  { clocks }: Constraints,
  network: ClockNetwork,
  { clock, clockEdge, includesLatency }: PortDelay,
): ClockArrival {
  if (!clock) return { vertex: NOWHERE, edge: NO_EDGE, early: 0, late: 0 };
  const edge = edgeOf(clocks.indexOf(clock), clockEdge);
  // A clock that the design makes, and perhaps sends out beside the data, is as late as it is where it is made.
  const made = network.originsOf(clock).find((origin) => origin.edge === edge && origin.lateFrom);
  if (made && !includesLatency?.source) return made;
  const [early, late] = [clockEdge, 2 + clockEdge].map(
    (at) =>
      (includesLatency?.source ? 0 : (clock.sourceLatency?.[at] ?? 0)) +
      (clock.isPropagated || includesLatency?.network ? 0 : clock.latency[at]),
  );
  return { vertex: NOWHERE, edge, early, late };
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
  for (const node of graph.inputs) {
    if (clockSources.has(node)) continue;
    const { name } = graph.pinAt(node)!;
    const origin = constraints.inputDelays.has(node) ? "port" : "untimed";
    const meetsExceptions = exceptions.limitsDelays || (origin === "untimed" && isCutOff(constraints, node));
    const unclocked: PortDelay[] = meetsExceptions ? [{ clockEdge: 0, delay: [0, 0, 0, 0] }] : [];
    for (const given of constraints.inputDelays.get(node) ?? unclocked) {
      const clock = clockOfPort(constraints, network, given);
      for (const edge of EDGES) {
        const delay = given.delay[2 * side + edge];
        const tag = tags.of(
          clock.edge,
          origin,
          exceptions.start([node], edge, clock.edge),
          clock.lateFrom && clock,
          graph.ports.get(name) === node ? undefined : name,
        );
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
        clock.isPropagated || origin.lateFrom ? origin : undefined,
      );
      return {
        vertex,
        tag,
        time:
          clock.isPropagated || origin.lateFrom ? origin[corner] : (clock.sourceLatency?.[2 * side + (edge & 1)] ?? 0),
      };
    }),
  );
  return [...seeds.filter(({ vertex }) => !replaced.has(nodeOf(vertex))), ...fromClocks];
}
