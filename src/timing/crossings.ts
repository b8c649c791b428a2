// The paths from one clock port to another, and what the report says of them.
import { COMBINATIONAL, type Node, nodeOf, type TimingGraph } from "../netlist/arcs/graph.js";
import { markReach } from "../netlist/arcs/order.js";
import { Cell } from "../netlist/cells.js";
import type { ClockDefinition } from "../netlist/constraints.js";
import { formatProblem, listSome, plural } from "../netlist/errors.js";
import { CONSTANT_NETS } from "../netlist/logic.js";
import { isReset, type Netlist, NO_CELL } from "../netlist/netlist.js";
import { clockPorts } from "../netlist/waveform.js";
import type { Analysis } from "./analysis.js";
import { clocksTaking, type Domain } from "./domains.js";
import type { Endpoint } from "./endpoints.js";
import type { TimingViolation } from "./report-types.js";

interface Crossing {
  readonly from: Domain;
  readonly to: ClockDefinition;
  readonly endpoint: Endpoint;
}

function findCrossings({ domains, endpoints, network }: Analysis): Crossing[] {
  if (domains.length === 0) return [];
  return endpoints.flatMap((endpoint) => {
    const takers = clocksTaking(endpoint, network);
    if (takers.size === 0) return [];
    const { node } = endpoint;
    return domains.flatMap((from) => {
      const to = [...takers].find((clock) => clock !== from.clock);
      // Behind a multiplexer, the endpoint is safe only from storage whose clock is chosen too.
      const reaches = takers.has(from.clock)
        ? from.fromOwnRegisters[node]
        : from.fromRegisters[node] + from.fromMemories[node];
      return to && reaches ? { from, to, endpoint } : [];
    });
  });
}

function flipFlopAt(graph: TimingGraph, pin: Node): number | undefined {
  return graph.pinAt(pin)?.element?.cells.find((cell) => graph.netlist.kindOf(cell) === Cell.flipFlop);
}

function hasNoWindow({ cells }: Netlist, cell: number): boolean {
  const { setup, hold } = cells.details[cell]?.limits ?? {};
  return setup === 0 && hold === 0;
}

/** A later stage of a synchroniser of a constant, whose asynchronous reset is what it brings across. */
function synchronisesReset(graph: TimingGraph, { node, kind }: Endpoint): boolean {
  const { netlist } = graph;
  const last = kind === "asynchronous" ? flipFlopAt(graph, node) : undefined;
  if (last === undefined) return false;
  const controlsOf = (cell: number): string => netlist.inputsOf(cell).slice(0, -1).join();
  const stages = new Set([last]);
  for (const cell of stages) {
    const data = netlist.inputsOf(cell).at(-1)!;
    if (data < CONSTANT_NETS) return cell !== last && hasNoWindow(netlist, cell);
    const earlier = netlist.driver[data];
    if (earlier !== NO_CELL && netlist.kindOf(earlier) === Cell.flipFlop && controlsOf(earlier) === controlsOf(last))
      stages.add(earlier);
  }
  return false;
}

/** A flip-flop with no setup or hold time of its own, as `synchronize` makes it, that only one other's data pin reads. */
function isFirstStage(graph: TimingGraph, { node }: Endpoint): boolean {
  const { netlist } = graph;
  const cell = flipFlopAt(graph, node);
  if (cell === undefined || !hasNoWindow(netlist, cell)) return false;
  const reached = new Set<Node>([netlist.outputOf(cell)]);
  for (const each of reached)
    for (const arc of graph.arcsFrom(each)) if (graph.hasRole(arc, COMBINATIONAL)) reached.add(nodeOf(graph.to[arc]));
  const readers = [...reached].filter((each) => graph.pinAt(each));
  return readers.length === 1 && flipFlopAt(graph, readers[0]) !== undefined && graph.pinAt(readers[0])!.name === "D";
}

/** Where one of the marked paths to a node starts. */
function startOf(graph: TimingGraph, marked: Uint8Array, end: Node): Node {
  for (let node = end; ;) {
    const arc = graph
      .arcsInto(node)
      .find((each) => graph.hasRole(each, COMBINATIONAL) && marked[nodeOf(graph.from[each])] === 1);
    if (arc === undefined) return node;
    node = nodeOf(graph.from[arc]);
  }
}

/** A memory's words may cross, since whatever guards its addresses must cross too. */
export function unsynchronisedCrossings(analysis: Analysis): TimingViolation[] {
  const { graph, options } = analysis;
  if (!options.asynchronous) return [];
  return findCrossings(analysis)
    .filter(
      ({ from, endpoint }) =>
        from.fromRegisters[endpoint.node] && !isFirstStage(graph, endpoint) && !synchronisesReset(graph, endpoint),
    )
    .map(({ from, to, endpoint: { name, node, kind, source: location } }) => {
      const start = graph.nameOf(startOf(graph, from.fromRegisters, node));
      const end = kind === "output" ? `${name}, which ${to.name} drives too,` : `${name} on ${to.name}`;
      const problem = `${start} on ${from.clock.name} reaches ${end} with no synchroniser`;
      const message = formatProblem(
        problem,
        "Pass it through synchronize(), as a Gray code if it is a count.",
        location,
      );
      return { kind: "crossing", name, margin: null, isRace: false, location, message };
    });
}

/** Clocks that share a period, and that each say where in it they are high, are meant to be related. */
function arePhases({ graph, options }: Analysis, one: ClockDefinition, other: ClockDefinition): boolean {
  const declaresWaveform = ({ name }: ClockDefinition): boolean =>
    [clockPorts(graph.netlist).find((port) => port.name === name)!.waveform, options.clocks?.[name]].some(
      (given) =>
        typeof given === "object" && (given.phase ?? given.rise ?? given.duty ?? given.pulseWidth) !== undefined,
    );
  return one.timesAt!(1).period === other.timesAt!(1).period && declaresWaveform(one) && declaresWaveform(other);
}

function warnOfRelatedClocks(analysis: Analysis): string[] {
  const crossings = findCrossings(analysis).filter(
    ({ from, to, endpoint }) => endpoint.kind !== "output" && !arePhases(analysis, from.clock, to),
  );
  if (crossings.length === 0) return [];
  const ways = new Set(crossings.map(({ from, to }) => `from ${from.clock.name} to ${to.name}`));
  return [
    formatProblem(
      `${plural(crossings.length, "path crosses", "paths cross")} ${listSome([...ways])}, and the clocks were taken as related, so their closest edges count`,
      "If they are not, give { asynchronous: true } or --asynchronous. If they are, declare each one's phase, or use an SDC file.",
      crossings[0].endpoint.source,
    ),
  ];
}

/** An input can keep time with only one of them. A reset is let off, since it usually ends while all are idle. */
function warnOfSharedInputs({ graph, domains, endpoints, network }: Analysis): string[] {
  const storage = endpoints.filter((endpoint) => endpoint.kind !== "output" && !isFirstStage(graph, endpoint));
  const cones = domains.map(({ clock }) => {
    const own = storage.flatMap((endpoint) => {
      const takers = clocksTaking(endpoint, network);
      return takers.size === 1 && takers.has(clock) ? endpoint.node : [];
    });
    return markReach(graph, own, "backwards", COMBINATIONAL);
  });
  const shared = graph.netlist.portSignals.filter(
    (port) =>
      port.role === "input" && !isReset(port) && port.nets.some((net) => cones.filter((cone) => cone[net]).length > 1),
  );
  if (shared.length === 0) return [];
  return [
    formatProblem(
      `storage on unrelated clocks reads the same input: ${listSome(shared.map(({ name }) => name))}`,
      "It was timed against each. Unless it holds still, synchronize() it for all but its own clock.",
      shared[0].source,
    ),
  ];
}

export function crossingWarnings(analysis: Analysis): string[] {
  if (analysis.domains.length === 0) return [];
  return analysis.options.asynchronous ? warnOfSharedInputs(analysis) : warnOfRelatedClocks(analysis);
}
