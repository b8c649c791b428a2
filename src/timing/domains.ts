// Which clock port governs each part of a design that has several and no SDC file.
import { COMBINATIONAL, type Node, nodeOf, type TimingGraph } from "../netlist/arcs/graph.js";
import { markReach } from "../netlist/arcs/order.js";
import { Cell } from "../netlist/cells.js";
import type { ClockDefinition, Constraints } from "../netlist/constraints.js";
import { Role } from "../netlist/library/library.js";
import type { ClockNetwork } from "./clock-network.js";
import type { Endpoint } from "./endpoints.js";
import { cycleClock, isTestBench, readBefore, setAtStart } from "./port-clocks.js";

/** A clock port, with the clocks that are divided from it. */
export interface Domain {
  readonly clock: ClockDefinition;
  /** By node: what the clock itself, its flip-flops and its latches reach through gates. */
  readonly fromRegisters: Uint8Array;
  /** The same without those that a multiplexer of clocks shares with another domain. */
  readonly fromOwnRegisters: Uint8Array;
  /** Likewise for the words that it writes into memories. */
  readonly fromMemories: Uint8Array;
}

const rootOf = (clock: ClockDefinition): ClockDefinition =>
  clock.derivation ? rootOf(clock.derivation.master!) : clock;

/** No path is timed through a C-element or a mutex, but what enters one still comes out of it. */
function reachOf(graph: TimingGraph, starts: readonly Node[]): Uint8Array {
  const { netlist } = graph;
  const clockless = netlist.cellsWhere((kind) => kind === Cell.cElement || kind === Cell.mutex);
  for (const all = [...starts]; ;) {
    const reached = markReach(graph, all, "forwards", COMBINATIONAL);
    const further = clockless
      .filter((cell) => netlist.inputsOf(cell).some((net) => reached[net]))
      .flatMap((cell) => [...netlist.outputsOf(cell)].filter((net) => !reached[net]));
    if (further.length === 0) return reached;
    for (const net of further) all.push(net);
  }
}

/** None, unless there are at least two. */
export function findDomains(graph: TimingGraph, { clocks, file }: Constraints, network: ClockNetwork): Domain[] {
  const ports = clocks.filter((clock) => !clock.derivation && !isTestBench(clock));
  if (file !== undefined || ports.length < 2) return [];
  const starts = new Map(
    ports.map((clock) => [clock, { registers: [...clock.sources], own: [...clock.sources], memories: [] as Node[] }]),
  );
  for (const { cells, firstArc, endArc } of graph.elements) {
    const kind = graph.netlist.kindOf(cells[0]) === Cell.memory ? "memories" : "registers";
    for (let arc = firstArc; arc < endArc; arc++) {
      if (graph.role[arc] !== Role.launch) continue;
      const roots = new Set(network.at(graph.from[arc]).map((arrival) => rootOf(network.clockOf(arrival))));
      for (const root of roots) {
        starts.get(root)?.[kind].push(nodeOf(graph.to[arc]));
        if (kind === "registers" && roots.size === 1) starts.get(root)?.own.push(nodeOf(graph.to[arc]));
      }
    }
  }
  return [...starts].map(([clock, { registers, own, memories }]) => ({
    clock,
    fromRegisters: reachOf(graph, registers),
    fromOwnRegisters: reachOf(graph, own),
    fromMemories: reachOf(graph, memories),
  }));
}

/** The clock ports against which an endpoint is checked. Behind a multiplexer of clocks there are several. */
export function clocksTaking({ checks }: Endpoint, network: ClockNetwork): Set<ClockDefinition> {
  const clocks = checks.flatMap(({ port, clock }) => port?.clock ?? network.at(clock).map((at) => network.clockOf(at)));
  return new Set(clocks.map(rootOf));
}

/** Cuts the paths between domains, and gives each its own test bench. */
export function separateDomains(domains: readonly Domain[], constraints: Constraints, network: ClockNetwork): void {
  const { clocks, clockGroups, inputDelays, outputDelays } = constraints;
  const cycles = [clocks.find(isTestBench)!];
  for (const { clock } of domains.slice(1)) {
    const cycle = cycleClock(`${clock.name} cycle`, (scale) => clock.timesAt!(scale).period);
    cycles.push(cycle);
    clocks.push(cycle);
    network.tryToAdd(cycle);
  }
  clockGroups.push(domains.map(({ clock }, at) => [cycles[at], ...clocks.filter((each) => rootOf(each) === clock)]));
  // An input changes in every domain's cycle, and only the storage of that domain heeds it.
  for (const node of inputDelays.keys()) inputDelays.set(node, cycles.map(setAtStart));
  for (const node of outputDelays.keys()) {
    const owner = domains.find(({ fromOwnRegisters }) => fromOwnRegisters[node]);
    const sharers = domains.filter(({ fromRegisters }) => fromRegisters[node]);
    const writer = domains.filter(({ fromMemories }) => fromMemories[node]).slice(0, 1);
    const readers = owner ? [owner] : sharers.length > 0 ? sharers : writer;
    if (readers.length > 0)
      outputDelays.set(
        node,
        readers.map(({ clock }) => readBefore(clock)),
      );
  }
}
