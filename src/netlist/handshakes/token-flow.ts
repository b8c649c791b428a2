// Which requests follow which for one and the same token. Round a ring, every request leads to every other.
import { EDGES, nodeOf, type Node, type TimingGraph, type Vertex, vertexOf } from "../arcs/graph.js";
import { Cell, isGate, Pin } from "../cells.js";
import { combinationalPins, coneOf } from "../graph.js";
import { groupByKey, type Grouping } from "../int-list.js";
import { HIGH, LOW, type Net } from "../logic.js";
import { type Netlist, NO_CELL } from "../netlist.js";
import type { Causes, Leads } from "./causes.js";
import { channelsGoing, channelsOf, type ChannelWires } from "./channels.js";
import { channelDataNets, controlNets } from "./control.js";
import { Reach } from "./reach.js";

export const offerEdges = ({ protocol, request }: ChannelWires): Vertex[] =>
  (protocol === "twoPhase" ? EDGES : [HIGH]).map((edge) => vertexOf(request, edge));

export const bothEdges = (nets: Iterable<Net>): Vertex[] =>
  [...nets].flatMap((net) => EDGES.map((edge) => vertexOf(net, edge)));

export const leadOf = (leads: Leads, channel: ChannelWires): number =>
  Math.min(...offerEdges(channel).map((edge) => leads.from(edge)));

/** These nets, and all that reach them through gates of one input. */
function chainsInto(netlist: Netlist, ends: Iterable<Net>): Set<Net> {
  const { first, end } = combinationalPins(netlist);
  return coneOf(netlist, ends, (net) => end[net] - first[net] <= 1);
}

/** The control that a token has been through, and a search of where it goes next. */
interface Journey {
  readonly passed: ReadonlySet<Node>;
  readonly onward: Reach;
}

/** It heeds no delay, so one serves under all conditions. */
export class TokenFlow {
  /** The edges that bring no token: data, returns to zero, and acknowledges that are not the next request too. */
  private readonly tokenless: Uint8Array;
  /** The requests that come out of latches. A token that has passed one has been acknowledged, and its old data is gone. */
  private readonly stored: ReadonlySet<Node>;
  private readonly ports: Map<Net, ChannelWires> = new Map();
  private readonly journeys: Map<ChannelWires, Journey> = new Map();
  private readonly graph: TimingGraph;
  private readonly causes: Grouping;
  private readonly effects: Grouping;
  /** For the latest search back from a request: each edge's distance, and the edge after it. */
  private readonly steps: Int32Array;
  private readonly following: Int32Array;

  constructor({ graph, of }: Causes) {
    const { netlist } = (this.graph = graph);
    const channels = channelsOf(netlist);
    const requests = channels.map(({ request }) => request);
    const onward = chainsInto(netlist, requests);
    this.tokenless = new Uint8Array(of.length);
    for (const { protocol, request, acknowledge } of channels) {
      if (!onward.has(acknowledge)) for (const edge of bothEdges([acknowledge])) this.tokenless[edge] = 1;
      if (protocol === "fourPhase") this.tokenless[vertexOf(request, LOW)] = 1;
    }
    const control = controlNets(netlist);
    for (const net of channelDataNets(netlist))
      if (!control.has(net)) for (const edge of bothEdges([net])) this.tokenless[edge] = 1;
    for (const port of channelsGoing(netlist, "input")) for (const net of port.data) this.ports.set(net, port);
    this.causes = groupByKey(of.length, (add) => of.forEach((all, to) => all.forEach(({ from }) => add(to, from))));
    this.effects = groupByKey(of.length, (add) => of.forEach((all, to) => all.forEach(({ from }) => add(from, to))));
    [this.steps, this.following] = [new Int32Array(of.length), new Int32Array(of.length)];
    this.stored = this.requestsFromLatches(new Set(requests));
  }

  /** The input whose data a net is. */
  portOf(net: Net): ChannelWires | undefined {
    return this.ports.get(net);
  }

  /** Tells the edges that a path to `targets` through requests alone cannot go through. */
  barriersTo(targets: readonly Vertex[], ...avoided: ReadonlySet<Node>[]): (vertex: Vertex) => boolean {
    const ends = this.netsOf(targets);
    return (vertex) =>
      (this.tokenless[vertex] === 1 || avoided.some((nodes) => nodes.has(nodeOf(vertex)))) &&
      !ends.includes(nodeOf(vertex));
  }

  /** Whether a channel's token goes on to cause one of `targets`. A path that comes back to where it has been is the next one's. */
  leadsTo(channel: ChannelWires, targets: readonly Vertex[]): boolean {
    const { passed, onward } = this.journeyOf(channel);
    const ahead = targets.filter((target) => !passed.has(nodeOf(target)));
    if (ahead.length === 0) return false;
    if (onward.findsAny(ahead)) return true;
    // The search for all targets stops at a barrier that, for these, is the end of the path.
    const stops = bothEdges(this.netsOf(ahead)).filter((edge) => onward.has(edge));
    return (
      stops.length > 0 && new Reach(this.effects, stops, this.barriersTo(ahead, passed, this.stored)).findsAny(ahead)
    );
  }

  private requestsFromLatches(requests: ReadonlySet<Net>): Set<Net> {
    const { netlist } = this.graph;
    const carried = channelDataNets(netlist);
    const latches = netlist
      .cellsWhere((kind) => kind === Cell.latch)
      .filter((cell) => carried.has(netlist.outputOf(cell)));
    const enables = chainsInto(
      netlist,
      latches.map((cell) => netlist.inputOf(cell, Pin.clock)),
    );
    const starts = [...enables].map((net) => vertexOf(net, HIGH)).filter((edge) => this.tokenless[edge] === 0);
    const isEnd = this.barriersTo([], requests);
    const search = new Reach(
      this.effects,
      starts.filter((edge) => !isEnd(edge)),
      isEnd,
    );
    return new Set(
      [...requests].filter((net) => starts.includes(vertexOf(net, HIGH)) || search.findsAny([vertexOf(net, HIGH)])),
    );
  }

  private netsOf(vertices: readonly Vertex[]): Net[] {
    return [...new Set(vertices.map((vertex) => this.graph.netAt(nodeOf(vertex))))];
  }

  private journeyOf(channel: ChannelWires): Journey {
    if (!this.journeys.has(channel)) {
      const passed = this.passedBy(channel);
      const onward = new Reach(this.effects, offerEdges(channel), this.barriersTo([], passed, this.stored));
      this.journeys.set(channel, { passed, onward });
    }
    return this.journeys.get(channel)!;
  }

  /** The control that a token has been through since each part of its data was stored or came in. */
  private passedBy(channel: ChannelWires): ReadonlySet<Node> {
    const { steps, following } = this;
    const offers = offerEdges(channel);
    for (const offer of offers) steps[offer] = 0;
    const back = new Reach(this.causes, offers, this.barriersTo(offers), (later, earlier) => {
      steps[earlier] = steps[later] + 1;
      following[earlier] = later;
    });
    const passed = new Set<Node>();
    for (const starts of this.startsOf(channel)) {
      const edges = bothEdges(starts);
      if (!back.findsAny(edges)) continue;
      const nearest = edges.filter((edge) => back.has(edge)).reduce((a, b) => (steps[b] < steps[a] ? b : a));
      for (let at = nearest; steps[at] > 0; at = following[at]) passed.add(nodeOf(at));
    }
    passed.delete(channel.request);
    return passed;
  }

  /** For each source of a channel's data, the nets that may set it off. */
  private startsOf({ data }: ChannelWires): Set<Net>[] {
    const { netlist } = this.graph;
    const events = new Set<Net>();
    for (const net of coneOf(netlist, data)) {
      const cell = netlist.driver[net];
      const kind = cell === NO_CELL ? undefined : netlist.kindOf(cell);
      if (kind === undefined) events.add(this.portOf(net)?.request ?? net);
      else if (kind === Cell.latch || kind === Cell.flipFlop) events.add(netlist.inputOf(cell, Pin.clock));
      else if (!isGate(kind)) for (const event of [net, ...netlist.clockNetsOf(cell)]) events.add(event);
    }
    return [...events].map((event) => coneOf(netlist, [event]));
  }
}
