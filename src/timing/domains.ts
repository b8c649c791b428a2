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
  /** Likewise for the words that it writes into memories. */
  readonly fromMemories: Uint8Array;
}

const rootOf = (clock: ClockDefinition): ClockDefinition =>
  clock.derivation ? rootOf(clock.derivation.master!) : clock;

/** None, unless there are at least two. */
export function findDomains(graph: TimingGraph, { clocks, file }: Constraints, network: ClockNetwork): Domain[] {
  const ports = clocks.filter((clock) => !clock.derivation && !isTestBench(clock));
  if (file !== undefined || ports.length < 2) return [];
  const starts = new Map(ports.map((clock) => [clock, { registers: [...clock.sources], memories: [] as Node[] }]));
  for (const { cells, firstArc, endArc } of graph.elements) {
    const kind = graph.netlist.kindOf(cells[0]) === Cell.memory ? "memories" : "registers";
    for (let arc = firstArc; arc < endArc; arc++) {
      if (graph.role[arc] !== Role.launch) continue;
      for (const arrival of network.at(graph.from[arc]))
        starts.get(rootOf(network.clockOf(arrival)))?.[kind].push(nodeOf(graph.to[arc]));
    }
  }
  return [...starts].map(([clock, { registers, memories }]) => ({
    clock,
    fromRegisters: markReach(graph, registers, "forwards", COMBINATIONAL),
    fromMemories: markReach(graph, memories, "forwards", COMBINATIONAL),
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
    const domain =
      domains.find(({ fromRegisters }) => fromRegisters[node]) ??
      domains.find(({ fromMemories }) => fromMemories[node]);
    if (domain) outputDelays.set(node, [readBefore(domain.clock)]);
  }
}
