// Turns what static timing knows of a netlist into what the event engine runs, so that the two cannot disagree.
import { buildTimingGraph } from "../../netlist/arcs/build.js";
import { Constants } from "../../netlist/arcs/constants.js";
import {
  type Check,
  DISABLED,
  type Element,
  type Node,
  nodeOf,
  type TimingGraph,
  type Vertex,
  vertexOf,
} from "../../netlist/arcs/graph.js";
import { applyLibraryDelays } from "../../netlist/arcs/library-delays.js";
import {
  applyNamedSkew,
  clockPinsOf,
  delayClock,
  generalSkew,
  isNamedSkew,
  type Skew,
} from "../../netlist/arcs/skew.js";
import { Cell, isGate } from "../../netlist/cells.js";
import { computeDelays, type Corner, type DelayModel, longestPath, type NetDelays } from "../../netlist/delays.js";
import { combinationalPins } from "../../netlist/graph.js";
import { isSetupLike } from "../../netlist/library/library.js";
import { CONSTANT_NETS, HIGH, LOW, type Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";

import { Random } from "../random.js";
import type { PathArc } from "./path-delays.js";
import { Rewiring } from "./rewiring.js";
import type { Guarded, PulseLimit, Window } from "./timing-checks.js";

export interface DelaySettings {
  readonly model: DelayModel;
  readonly corner: Corner;
  readonly skew: Skew;
  readonly jitter: number;
  readonly seed: number;
}

export interface TimedCircuit {
  /** The user's netlist, with delay lines added after its own nets and cells. */
  readonly netlist: Netlist;
  readonly delays: NetDelays;
  /** For each line whose delay depends on which input has changed. */
  readonly paths: ReadonlyMap<number, readonly PathArc[]>;
  readonly windows: readonly Window[];
  readonly pulses: readonly PulseLimit[];
  readonly longestPath: number;
}

/** Each cell gets all of the skew or none, since the worst cases lie at the ends. A clock's own dividers get none. */
function scatterSkew(graph: TimingGraph, skew: number, seed: number): void {
  const { netlist } = graph;
  const { first, end } = combinationalPins(netlist);
  const inTree = new Set(graph.checks.map(({ clock }) => graph.netAt(nodeOf(clock))));
  const loops = new Set(graph.elements.map(({ loop }) => loop));
  for (const net of inTree)
    for (let pin = first[net]; pin < end[net] && !loops.has(net); pin++) inTree.add(netlist.cells.inputs[pin]);
  const random = new Random(seed);
  for (const element of graph.elements) {
    const makesClock = element.pins.some((pin) => graph.pinAt(pin)!.drivesNet && inTree.has(graph.netAt(pin)));
    if (!makesClock && random.chance(0.5)) delayClock(graph, element, skew);
  }
}

class Planner {
  readonly paths: Map<number, PathArc[]> = new Map();
  readonly windows: Window[] = [];
  readonly pulses: PulseLimit[] = [];
  private readonly lateInputs: Map<Net, Net> = new Map();

  constructor(
    private readonly graph: TimingGraph,
    private readonly wiring: Rewiring,
    private readonly corner: Corner,
  ) {}

  /** The test bench keeps behind the latest clock, so that it cannot race one. */
  delayInputs(delay: number): void {
    const { netlist } = this.graph;
    for (const { role, control, nets } of netlist.portSignals)
      if (role === "input" && control !== "clock")
        for (const net of nets) this.lateInputs.set(net, this.wiring.delayed(net, delay, delay, 0));
    this.wiring.redirectAll(this.lateInputs);
  }

  /**
   * A cell takes its data at the clock's edge, so each window must hold that edge. Where a limit is negative, or a wire
   * has moved the window, the clock or the data is delayed on its way in until it does, as Verilog simulators do.
   */
  plan(element: Element, checks: readonly Check[]): void {
    const { graph } = this;
    const clockDelays = new Map<Node, number>();
    const dataDelays = new Map<Vertex, number>();
    const lead = ({ data, clock }: Check): number => this.wire(data) - this.wire(clock);
    const limitOf = (check: Check): number =>
      Math.floor(check.limit + 1e-6) + (isSetupLike(check.kind) ? lead(check) : -lead(check));
    const timed = element.loop === undefined ? checks : [];
    for (const pin of clockPinsOf(graph, element)) {
      const needed = timed
        .filter((check) => isSetupLike(check.kind) && nodeOf(check.clock) === pin)
        .map((check) => 1 - limitOf(check));
      clockDelays.set(
        pin,
        needed.reduce((most, each) => Math.max(most, each), element.libraryCell ? 0 : this.wire(vertexOf(pin, HIGH))),
      );
    }
    for (const check of timed.filter(({ kind }) => !isSetupLike(kind))) {
      const needed = Math.max(0, clockDelays.get(nodeOf(check.clock))! - limitOf(check));
      dataDelays.set(check.data, Math.min(needed, dataDelays.get(check.data) ?? Infinity));
    }
    const inner = new Map<Node, Net>();
    let isCompensated = false;
    for (const pin of element.pins.filter((each) => !graph.pinAt(each)!.drivesNet)) {
      const [fall, rise] = [LOW, HIGH].map((edge) => clockDelays.get(pin) ?? dataDelays.get(vertexOf(pin, edge)) ?? 0);
      const net = this.netOf(pin);
      inner.set(
        pin,
        fall + rise === 0 || net < CONSTANT_NETS ? net : this.wiring.delayed(net, fall, rise, element.cells[0]),
      );
      if (inner.get(pin) !== net) this.wiring.redirect(element.cells, net, inner.get(pin)!);
      isCompensated ||= Math.max(fall, rise) > this.wire(vertexOf(pin, HIGH));
    }
    if (element.libraryCell || isCompensated) this.planPaths(element);
    if (element.loop === undefined)
      this.planChecks(
        element,
        timed,
        inner,
        (check) => {
          const moved = clockDelays.get(nodeOf(check.clock))! - (dataDelays.get(check.data) ?? 0);
          return limitOf(check) + (isSetupLike(check.kind) ? moved : -moved);
        },
        clockDelays,
      );
  }

  /** Delays are rounded inwards, so that a run stays within what static timing allows for. */
  private whole(time: number): number {
    return Math.max(0, this.corner === "max" ? Math.floor(time + 1e-6) : Math.ceil(time - 1e-6));
  }

  private wire(vertex: Vertex): number {
    return this.whole(this.graph.late[this.graph.pinAt(nodeOf(vertex))!.wire + (vertex & 1)]);
  }

  private netOf(pin: Node): Net {
    const net = this.graph.netAt(pin);
    return this.lateInputs.get(net) ?? net;
  }

  private planPaths({ pins, cells, firstArc, endArc }: Element): void {
    const { graph, wiring } = this;
    const { netlist } = graph;
    for (const pin of pins.filter((each) => graph.pinAt(each)!.drivesNet)) {
      const arcs: PathArc[] = [];
      for (let arc = firstArc; arc < endArc; arc++) {
        const [from, to] = [graph.from[arc], graph.to[arc]];
        if (nodeOf(to) !== pin || graph.role[arc] === DISABLED) continue;
        const wire = graph.late[graph.pinAt(nodeOf(from))!.wire + (from & 1)];
        arcs.push({
          from: vertexOf(this.netOf(nodeOf(from)), from & 1),
          toEdge: to & 1,
          wire,
          delay: this.whole(wire + graph.late[arc]),
        });
      }
      const driver = netlist.driver[graph.netAt(pin)];
      const candidates =
        netlist.kindOf(driver) === Cell.bus
          ? Array.from(netlist.inputsOf(driver), (net) => netlist.driver[net])
          : [driver];
      const cell = candidates.find((each) => cells.includes(each));
      if (arcs.length === 0 || cell === undefined) continue;
      const longest = arcs.reduce((most, { delay }) => Math.max(most, delay), 0);
      wiring.setDelay(netlist.outputOf(cell), longest, longest);
      this.paths.set(wiring.detach(cell), arcs);
    }
  }

  private planChecks(
    element: Element,
    checks: readonly Check[],
    inner: ReadonlyMap<Node, Net>,
    reachOf: (check: Check) => number,
    clockDelays: ReadonlyMap<Node, number>,
  ): void {
    const { graph } = this;
    const cells = element.cells.filter((cell) => !isGate(graph.netlist.kindOf(cell)));
    const watched = (vertex: Vertex): Vertex =>
      vertexOf(inner.get(nodeOf(vertex)) ?? this.netOf(nodeOf(vertex)), vertex & 1);
    const guarded = (vertex: Vertex): Guarded => ({ graph, node: nodeOf(vertex), cells, inner });
    const holds = new Map<string, Window>();
    for (const check of checks.toSorted((a, b) => Number(isSetupLike(a.kind)) - Number(isSetupLike(b.kind)))) {
      const key = `${check.data} ${check.clock}`;
      const lag = clockDelays.get(nodeOf(check.clock))! - this.wire(check.clock);
      this.windows.push({
        check,
        cell: guarded(check.data),
        data: watched(check.data),
        clock: watched(check.clock),
        reach: reachOf(check),
        lag,
        hold: holds.get(key),
      });
      if (!isSetupLike(check.kind)) holds.set(key, this.windows.at(-1)!);
    }
    for (const { leading, limit } of graph.widthsOf(element))
      if (limit >= 2)
        this.pulses.push({
          cell: guarded(leading),
          leading: vertexOf(this.netOf(nodeOf(leading)), leading & 1),
          limit: Math.floor(limit),
        });
  }
}

function plan(netlist: Netlist, { model, corner, skew, jitter, seed }: DelaySettings): TimedCircuit {
  const own = computeDelays(netlist, model, corner);
  const spread = generalSkew(skew);
  const isPlain =
    model === "zero" &&
    !isNamedSkew(skew) &&
    spread + jitter === 0 &&
    !netlist.cells.details.some((details) => details?.limits);
  if (isPlain || netlist.cellCount === 0)
    return { netlist, delays: own, paths: new Map(), windows: [], pulses: [], longestPath: longestPath(netlist, own) };
  const graph = buildTimingGraph(netlist, model, corner, "without gates");
  if (netlist.scopes.some((scope) => scope.libraryCell)) new Constants(graph, new Map()).disableArcs();
  applyLibraryDelays(graph, model);
  graph.keepCorner(corner);
  if (isNamedSkew(skew)) applyNamedSkew(graph, skew);
  else if (spread > 0) scatterSkew(graph, spread, seed);
  const wiring = new Rewiring(netlist, own);
  const planner = new Planner(graph, wiring, corner);
  if (spread + jitter > 0) planner.delayInputs(spread + jitter);
  for (const element of graph.elements) planner.plan(element, graph.checksOf(element));
  const { paths, windows, pulses } = planner;
  const rewired = wiring.finish();
  return { ...rewired, paths, windows, pulses, longestPath: longestPath(netlist, rewired.delays) + spread + jitter };
}

const latest = new WeakMap<Netlist, { key: string; circuit: TimedCircuit }>();

/** Tests and fault runs start one simulation after another with the same settings. */
export function timedCircuit(netlist: Netlist, settings: DelaySettings): TimedCircuit {
  const key = JSON.stringify({ ...settings, seed: settings.skew && settings.seed });
  if (latest.get(netlist)?.key !== key) latest.set(netlist, { key, circuit: plan(netlist, settings) });
  return latest.get(netlist)!.circuit;
}
