// Without an SDC file, the clocks that come out of flip-flops have to be found, and their waveforms worked out.
import { COMBINATIONAL, type Node, nodeOf, type TimingGraph } from "../netlist/arcs/graph.js";
import { Cell, CellFlag, gateOutput, isGate, Pin, storedBit } from "../netlist/cells.js";
import { type ClockDefinition, type Constraints, defineClock } from "../netlist/constraints.js";
import { formatProblem, listSome } from "../netlist/errors.js";
import { orderNets } from "../netlist/graph.js";
import { addTo } from "../netlist/groups.js";
import { Role } from "../netlist/library/library.js";
import { CONSTANT_NETS, fourValued, HIGH, LOW, type Net } from "../netlist/logic.js";
import { netPath } from "../netlist/names.js";
import { isReset, type Netlist, NO_CELL } from "../netlist/netlist.js";
import type { ClockNetwork } from "./clock-network.js";
import type { ClockEdge } from "./schedule.js";

const MOST_STEPS = 1 << 14;
const MOST_NETS = 400;

/** The nets that decide `output`, if they are only flip-flops on one clock, their gates and the reset. */
function closedMachine(netlist: Netlist, output: Net): Set<Net> | undefined {
  const nets = new Set([output]);
  const clocks = new Set<string>();
  for (const net of nets) {
    const cell = netlist.driver[net];
    if (nets.size > MOST_NETS) return undefined;
    if (cell === NO_CELL) {
      if (net > HIGH && !netlist.portSignals.some((port) => isReset(port) && port.nets[0] === net)) return undefined;
    } else if (isGate(netlist.kindOf(cell))) netlist.inputsOf(cell).forEach((input) => nets.add(input));
    else if (netlist.kindOf(cell) !== Cell.flipFlop) return undefined;
    else {
      nets.add(netlist.inputOf(cell, Pin.data));
      clocks.add(`${netlist.inputOf(cell, Pin.clock)} ${netlist.hasFlag(cell, CellFlag.invertedClock)}`);
      // A counter that clears itself is not as simple as it looks.
      const overrides = [Pin.clear, Pin.preset].map((pin) => netlist.inputOf(cell, pin));
      if (overrides.some((each) => dependsOnState(netlist, each))) return undefined;
    }
  }
  return clocks.size === 1 ? nets : undefined;
}

function dependsOnState(netlist: Netlist, start: Net): boolean {
  const nets = new Set([start]);
  for (const net of nets) {
    const cell = netlist.driver[net];
    if (cell !== NO_CELL && !isGate(netlist.kindOf(cell))) return true;
    if (cell !== NO_CELL) netlist.inputsOf(cell).forEach((input) => nets.add(input));
  }
  return false;
}

/** The output after each clock edge from reset, until the states repeat, and the step at which the repeat starts. */
function runMachine(
  netlist: Netlist,
  nets: ReadonlySet<Net>,
  output: Net,
): { levels: number[]; repeatsFrom: number } | undefined {
  const cells = [...orderNets(netlist).nets.filter((net) => nets.has(net) && netlist.driver[net] !== NO_CELL)].map(
    (net) => netlist.driver[net],
  );
  const [gates, flipFlops] = [true, false].map((wanted) =>
    cells.filter((cell) => isGate(netlist.kindOf(cell)) === wanted),
  );
  const values = new Uint8Array(netlist.netLimit);
  values[HIGH] = HIGH;
  const settle = (isResetting: boolean): void => {
    for (const port of netlist.portSignals.filter(isReset))
      values[port.nets[0]] = Number(isResetting === (port.control === "reset"));
    for (const cell of gates)
      values[netlist.outputOf(cell)] = gateOutput(
        fourValued,
        netlist.kindOf(cell),
        netlist.inputsOf(cell).map((net) => values[net]),
      );
  };
  const load = (states: readonly number[]): void =>
    flipFlops.forEach((cell, at) => (values[netlist.outputOf(cell)] = states[at]));
  const data = (cell: number): number => values[netlist.inputOf(cell, Pin.data)];
  const isWired = (cell: number, pin: number): number => Number(netlist.inputOf(cell, pin) >= CONSTANT_NETS);
  load(flipFlops.map((cell) => Number(netlist.cells.initial[cell] === HIGH)));
  settle(true);
  if (netlist.portSignals.some(isReset))
    load(
      flipFlops.map((cell) =>
        storedBit(fourValued, isWired(cell, Pin.clear), isWired(cell, Pin.preset), HIGH, data(cell), LOW),
      ),
    );
  const seen = new Map<string, number>();
  for (const levels: number[] = []; levels.length < MOST_STEPS; load(flipFlops.map(data))) {
    settle(false);
    const state = flipFlops.map((cell) => values[netlist.outputOf(cell)]).join("");
    levels.push(values[output]);
    if (seen.has(state)) return { levels, repeatsFrom: seen.get(state)! };
    seen.set(state, levels.length - 1);
  }
  return undefined;
}

/** The master's cycles in which the output rises, falls and rises again, if it does so evenly for ever. */
function findDivision(netlist: Netlist, output: Net): number[] | undefined {
  const nets = closedMachine(netlist, output);
  const run = nets && runMachine(netlist, nets, output);
  if (!run) return undefined;
  const { levels, repeatsFrom } = run;
  const steps = [...levels.keys()].slice(repeatsFrom + 1);
  const [falls, rises] = [LOW, HIGH].map((level) =>
    steps.filter((step) => levels[step] === level && levels[step - 1] !== level),
  );
  const length = steps.length / rises.length;
  if (rises.length === 0 || [rises, falls].some((edges) => edges.some((step, at) => step !== edges[0] + at * length)))
    return undefined;
  return [rises[0], falls[0] + (falls[0] < rises[0] ? length : 0), rises[0] + length].map((step) => step - 1);
}

/** The outputs of clocked storage that reach clock pins other than as a clock's enable, each with its own clock's edge. */
function findSources(graph: TimingGraph, network: ClockNetwork): Map<Node, ClockEdge> {
  const { netlist } = graph;
  const sources = new Map<Node, ClockEdge>();
  const nodes = new Set(graph.checks.map(({ clock }) => nodeOf(clock)));
  for (const node of nodes) {
    const cell = netlist.driver[node] ?? NO_CELL;
    const choices = netlist.kindOf(cell) === Cell.mux ? netlist.inputsOf(cell).subarray(1) : undefined;
    for (const arc of graph.arcsInto(node)) {
      const from = graph.from[arc];
      const [clock] = network.at(from);
      if (graph.role[arc] === Role.launch && clock && !network.reaches(node)) sources.set(node, clock.edge);
      if (
        graph.hasRole(arc, COMBINATIONAL) &&
        (!network.reaches(node) || network.reaches(nodeOf(from)) || choices?.includes(nodeOf(from)))
      )
        nodes.add(nodeOf(from));
    }
  }
  return sources;
}

export function declareDividedClocks(graph: TimingGraph, constraints: Constraints, network: ClockNetwork): void {
  const { netlist } = graph;
  for (let found = findSources(graph, network); found.size > 0; found = findSources(graph, network)) {
    const declare = (sources: Node[], edge: ClockEdge, cycles: readonly number[]): ClockDefinition => {
      const derivation = {
        master: constraints.clocks[edge >> 1],
        edges: cycles.map((cycle) => 2 * cycle + 2 - (edge & 1)),
      };
      const clock = defineClock({
        name: netPath(netlist, graph.netAt(sources[0])),
        sources,
        derivation,
        isPropagated: true,
        source: graph.sourceOf(sources[0]),
      });
      constraints.clocks.push(clock);
      network.tryToAdd(clock);
      return clock;
    };
    const irregular = new Map<ClockEdge, Node[]>();
    for (const [node, edge] of found) {
      const cycles = findDivision(netlist, graph.netAt(node));
      if (cycles) declare([node], edge, cycles);
      else addTo(irregular, edge, node);
    }
    for (const [edge, sources] of irregular) {
      const { source, derivation } = declare(sources, edge, [0, 1, 1]);
      const names = listSome(sources.map((node) => netPath(netlist, graph.netAt(node))));
      const problem = `storage is clocked from ${names}, which is no plain divider, so it is taken to change in any cycle of ${derivation!.master!.name}`;
      constraints.warnings.push(
        formatProblem(problem, "To say more, use create_generated_clock in an SDC file.", source),
      );
    }
  }
}
