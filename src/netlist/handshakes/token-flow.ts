// Which requests follow which for one and the same token. Round a ring, every request leads to every other.
import { EDGES, nodeOf, type Node, type Vertex, vertexOf } from "../arcs/graph.js";
import { Cell, isGate, Pin } from "../cells.js";
import { CONSTANT_NETS, HIGH, LOW, type Net } from "../logic.js";
import { type Netlist, NO_CELL } from "../netlist.js";
import { type Causes, Leads } from "./causes.js";
import { channelsGoing, channelsOf, type ChannelWires } from "./channels.js";

export const offerEdges = ({ protocol, request }: ChannelWires): Vertex[] =>
  (protocol === "twoPhase" ? EDGES : [HIGH]).map((edge) => vertexOf(request, edge));

export const bothEdges = (nets: Iterable<Net>): Vertex[] =>
  [...nets].flatMap((net) => EDGES.map((edge) => vertexOf(net, edge)));

export const leadOf = (leads: Leads, channel: ChannelWires): number =>
  Math.min(...offerEdges(channel).map((edge) => leads.from(edge)));

/** These nets, and all that reach them through gates. */
function coneOf(netlist: Netlist, ends: Iterable<Net>, mostInputs: number = Infinity): Set<Net> {
  const cone = new Set(ends);
  for (const net of cone) {
    const cell = netlist.driver[net];
    if (cell === NO_CELL || !isGate(netlist.kindOf(cell)) || netlist.inputsOf(cell).length > mostInputs) continue;
    for (const input of netlist.inputsOf(cell)) if (input >= CONSTANT_NETS) cone.add(input);
  }
  return cone;
}

export class TokenFlow {
  /** The edges that bring no token: returns to zero, and acknowledges that are not the next request too. */
  private readonly backward: ReadonlySet<Vertex>;
  private readonly ports: Map<Net, ChannelWires> = new Map();
  private readonly passed: Map<ChannelWires, ReadonlySet<Node>> = new Map();

  constructor(private readonly causes: Causes) {
    const { netlist } = causes.graph;
    const channels = channelsOf(netlist);
    const requests = channels.map(({ request }) => request);
    const onward = coneOf(netlist, requests, 1);
    this.backward = new Set([
      ...bothEdges(channels.map(({ acknowledge }) => acknowledge).filter((net) => !onward.has(net))),
      ...channels.flatMap(({ protocol, request }) => (protocol === "fourPhase" ? vertexOf(request, LOW) : [])),
    ]);
    for (const port of channelsGoing(netlist, "input")) for (const net of port.data) this.ports.set(net, port);
  }

  /** The input whose data a net is. */
  portOf(net: Net): ChannelWires | undefined {
    return this.ports.get(net);
  }

  /** Paths through requests alone. */
  forwardTo(targets: readonly Vertex[], avoided?: ReadonlySet<Node>, length?: () => number): Leads {
    const ends = new Set(targets.map((target) => this.causes.graph.netAt(nodeOf(target))));
    const isBarred = (vertex: Vertex): boolean =>
      !ends.has(nodeOf(vertex)) && (this.backward.has(vertex) || avoided?.has(nodeOf(vertex)) === true);
    return new Leads(this.causes, targets, isBarred, length);
  }

  /** Whether a channel's token goes on to cause one of `targets`. A path that comes back to where it has been is the next one's. */
  leadsTo(channel: ChannelWires, targets: readonly Vertex[]): boolean {
    const passed = this.passedBy(channel);
    const ahead = targets.filter((target) => !passed.has(nodeOf(target)));
    return leadOf(this.forwardTo(ahead, passed), channel) < Infinity;
  }

  /** The control that a token has been through since each part of its data was stored or came in. */
  private passedBy(channel: ChannelWires): ReadonlySet<Node> {
    if (this.passed.has(channel)) return this.passed.get(channel)!;
    const steps = this.forwardTo(offerEdges(channel), undefined, () => 1);
    const passed = new Set<Node>();
    for (const starts of this.startsOf(channel)) {
      const nearest = bothEdges(starts).reduce((a, b) => (steps.from(b) < steps.from(a) ? b : a));
      for (const vertex of steps.pathFrom(nearest)) passed.add(nodeOf(vertex));
    }
    passed.delete(channel.request);
    this.passed.set(channel, passed);
    return passed;
  }

  /** For each source of a channel's data, the nets that may set it off. */
  private startsOf({ data }: ChannelWires): Set<Net>[] {
    const { netlist } = this.causes.graph;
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
