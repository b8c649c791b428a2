import { nodeOf, type TimingGraph, type Vertex } from "../netlist/arcs/graph.js";
import { isClockless, isGate } from "../netlist/cells.js";
import { formatProblem, type SourceLocation } from "../netlist/errors.js";
import { type Arrival, Bundling } from "../netlist/handshakes/bundling.js";
import type { DelayConditions } from "../netlist/handshakes/causes.js";
import { channelsOf, isPortChannel, portChannels } from "../netlist/handshakes/channels.js";
import { channelDataNets, controlNets } from "../netlist/handshakes/control.js";
import { HIGH } from "../netlist/logic.js";
import { netPath } from "../netlist/names.js";
import { type Netlist, NO_CELL } from "../netlist/netlist.js";
import { formatTime } from "../netlist/time.js";
import type { BundlingMargin, PathStep, TimingReport, TimingViolation } from "./report-types.js";
import { roundSlack, roundTime } from "./rounding.js";
import { atNode } from "./step-places.js";

function stepsOf(graph: TimingGraph, path: readonly Arrival[]): PathStep[] {
  const { netlist } = graph;
  const nets = path.filter(({ vertex }) => !graph.pinAt(nodeOf(vertex)));
  return nets.map(({ vertex, time }, index): PathStep => {
    const cell = netlist.driver[nodeOf(vertex)];
    const libraryCell = netlist.scopes[netlist.cells.scope[cell]]?.libraryCell;
    return atNode(graph, nodeOf(vertex), {
      name: netPath(netlist, nodeOf(vertex)),
      type: cell === NO_CELL ? "input" : (libraryCell?.name ?? netlist.kindNameOf(cell)),
      edge: (vertex & 1) === HIGH ? "rise" : "fall",
      delay: roundTime(time - nets[Math.max(0, index - 1)].time),
      time: roundTime(time - path[0].time),
      location: netlist.cells.source[cell],
    });
  });
}

function describe(
  graph: TimingGraph,
  { name, kind, location }: Pick<BundlingMargin, "name" | "kind" | "location">,
  end: Arrival,
  setup: number = 0,
): BundlingMargin {
  const path = [end];
  while (path[0].previous) path.unshift(path[0].previous);
  const [start] = path;
  const from = start.origin?.name ?? netPath(graph.netlist, graph.netAt(nodeOf(start.vertex)));
  if (end.time === Infinity) return { name, kind, from, data: null, control: null, margin: null, steps: [], location };
  const [data, control] = [roundTime(end.time - start.time + setup), roundTime(0 - start.time)];
  return {
    name,
    kind,
    from,
    data,
    control,
    margin: roundSlack(0 - end.time - setup),
    steps: stepsOf(graph, path),
    location,
  };
}

/** The worst of the latches and flip-flops that each edge of the control shuts. */
function storageMargins(bundling: Bundling): BundlingMargin[] {
  const { graph } = bundling.causes;
  const control = controlNets(graph.netlist);
  const byEdge = new Map<string, { clock: Vertex; limit: number; pins: Vertex[] }>();
  for (const { kind, clock, data, limit } of graph.checks) {
    const net = graph.netAt(nodeOf(clock));
    if (kind !== "setup" || !control.has(net)) continue;
    const key = `${net} ${clock & 1} ${limit}`;
    if (!byEdge.has(key)) byEdge.set(key, { clock, limit, pins: [] });
    byEdge.get(key)!.pins.push(data);
  }
  return [...byEdge.values()].flatMap(({ clock, limit, pins }) => {
    const end = bundling.atStorage(clock, pins);
    if (!end) return [];
    const location: SourceLocation | undefined = graph.sourceOf(nodeOf(end.vertex));
    return describe(graph, { name: graph.nameOf(nodeOf(end.vertex)), kind: "storage", location }, end, limit);
  });
}

/** The gates of the control that heed a condition which no channel carries. */
function gateMargins(bundling: Bundling): BundlingMargin[] {
  const { graph } = bundling.causes;
  const { netlist } = graph;
  const [control, carried] = [controlNets(netlist), channelDataNets(netlist)];
  return [...control].flatMap((net) => {
    const cell = netlist.driver[net];
    if (cell === NO_CELL || !(isGate(netlist.kindOf(cell)) || isClockless(netlist.kindOf(cell)))) return [];
    const inputs = [...netlist.inputsOf(cell)];
    const events = inputs.filter((input) => control.has(input));
    const conditions = inputs.filter((input) => !control.has(input) && !carried.has(input));
    const end = bundling.atGate(events, conditions);
    const location = netlist.cells.source[cell];
    return end ? describe(graph, { name: netPath(netlist, net), kind: "gate", location }, end) : [];
  });
}

function violationOf({ name, kind, from, data, control, margin, location }: BundlingMargin): TimingViolation {
  const [subject, takes, rival] = {
    channel: [`channel "${name}"`, "the data takes", "its request"],
    storage: [name, "the data and its setup take", "the edge that takes it"],
    gate: [`the gate that drives "${name}"`, "its condition takes", "the request"],
  }[kind];
  const problem = `bundling violation at ${subject}: from "${from}", ${takes} up to ${formatTime(data!)}, but ${rival} can come in ${formatTime(control!)} (margin ${formatTime(margin!)})`;
  const cure = "Delay the request with compute() or matchedDelay(), or give the one that does so a larger { margin }.";
  const message = formatProblem(problem, cure, location);
  return { kind: "bundling", name, margin, isRace: true, location, message };
}

/** Adds the margins of a design's channels to the report on its clocks, if it has any. */
export function withBundling(netlist: Netlist, conditions: DelayConditions, clocked?: TimingReport): TimingReport {
  const analysis = new Bundling(netlist, conditions);
  const channels = channelsOf(netlist).flatMap((channel) => {
    const end = analysis.atChannel(channel);
    const { name, source: location } = channel;
    // Data that is only passed along beside its request runs no race.
    const isRace = end !== undefined && !(end.origin && end.origin.request === channel.request);
    if (!isRace) return [];
    const race = describe(analysis.causes.graph, { name, kind: "channel", location }, end);
    // A port has only its module's line, so the logic that makes its data late is blamed.
    const logic = isPortChannel(channel) ? race.steps.findLast((step) => step.location) : undefined;
    return logic ? { ...race, location: logic.location } : race;
  });
  const bundling = [...channels, ...storageMargins(analysis), ...gateMargins(analysis)].sort(
    (a, b) => (a.margin ?? Number.MAX_VALUE) - (b.margin ?? Number.MAX_VALUE),
  );
  const base = clocked ? withoutHandshakes(clocked, analysis.causes.graph) : withoutClocks(netlist.name);
  const violations = [...bundling.filter(({ margin }) => (margin ?? 0) < 0).map(violationOf), ...base.violations];
  const unconstrained = bundling
    .filter(({ margin }) => margin === null)
    .map(({ name, from, location }) => ({
      name,
      reason: `the data follows "${from}", which the request does not wait for`,
      isDeclared: false,
      location,
    }));
  return {
    ...base,
    passed: violations.length === 0,
    bundling,
    worstBundlingMargin: bundling.at(0)?.margin ?? null,
    violations,
    unconstrained: [...unconstrained, ...base.unconstrained],
  };
}

/** What the handshakes govern has no clock, and needs none. */
function withoutHandshakes(report: TimingReport, graph: TimingGraph): TimingReport {
  const { netlist } = graph;
  const control = controlNets(netlist);
  const wires = new Set(
    portChannels(netlist).flatMap(({ request, acknowledge, data }) => [request, acknowledge, ...data]),
  );
  const elements = [
    ...graph.checks.flatMap(({ clock }) =>
      control.has(graph.netAt(nodeOf(clock))) ? graph.pinAt(nodeOf(clock))!.element! : [],
    ),
    ...graph.elements.filter(({ cells }) => isClockless(netlist.kindOf(cells[0]))),
  ];
  const names = new Set([
    ...[...new Set(elements)].flatMap(({ pins }) => pins.map((pin) => graph.nameOf(pin))),
    ...[...graph.ports].flatMap(([name, pin]) => (wires.has(graph.netAt(pin)) ? name : [])),
  ]);
  return {
    ...report,
    violations: report.violations.filter(({ kind, name }) => kind !== "unclocked" || !names.has(name)),
    unconstrained: report.unconstrained.filter(({ name }) => !names.has(name)),
  };
}

function withoutClocks(name: string): TimingReport {
  return {
    name,
    passed: true,
    period: null,
    skew: 0,
    clocks: [],
    minPeriod: null,
    minRegisterPeriod: null,
    maxPeriod: null,
    maxSkew: null,
    pulseWidthRange: null,
    limitedBy: null,
    criticalPath: null,
    worstSetupSlack: null,
    worstSetupMargin: null,
    worstHoldSlack: null,
    worstWidthSlack: null,
    worstBundlingMargin: null,
    endpoints: [],
    bundling: [],
    paths: [],
    violations: [],
    unconstrained: [],
    classical: null,
    warnings: [],
  };
}
