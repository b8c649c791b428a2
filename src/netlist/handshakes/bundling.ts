// Static bundling: the slowest way that data can arrive, against the quickest way that its request can.
import { EDGES, nodeOf, type Vertex, vertexOf } from "../arcs/graph.js";
import { Role } from "../library/library.js";
import { HIGH, type Net } from "../logic.js";
import type { Netlist } from "../netlist.js";
import { type Cause, Causes, type DelayConditions, HANDSHAKE, Leads } from "./causes.js";
import { type ChannelWires, channelsOf, isPortChannel } from "./channels.js";
import { controlNets } from "./control.js";

/** The latest that an edge can come, counted from the earliest that the request can. */
export interface Arrival {
  /** `-Infinity` if it never changes in operation, and `Infinity` if nothing ties it to the request. */
  readonly time: number;
  readonly vertex: Vertex;
  /** The edge before it. At the start of a path, the channel that brought the data, unless it is a control edge. */
  readonly previous?: Arrival;
  readonly origin?: ChannelWires;
}

interface Race {
  /** Through requests alone, and through acknowledges too. Without the second, only channels' data is followed. */
  readonly forward: Leads;
  readonly anyWay?: Leads;
  readonly channel?: ChannelWires;
}

const offerEdges = ({ protocol, request }: ChannelWires): Vertex[] =>
  (protocol === "twoPhase" ? EDGES : [HIGH]).map((edge) => vertexOf(request, edge));

const leadOf = (leads: Leads, channel: ChannelWires): number =>
  Math.min(...offerEdges(channel).map((edge) => leads.from(edge)));

function latest(arrivals: readonly Arrival[]): Arrival | undefined {
  return arrivals.reduce<Arrival | undefined>(
    (worst, each) => (!worst || each.time > worst.time ? each : worst),
    undefined,
  );
}

export class Bundling {
  readonly causes: Causes;
  private readonly control: ReadonlySet<Net>;
  private readonly acknowledges: ReadonlySet<Net>;
  private readonly clocks: ReadonlySet<Net>;
  private readonly carriers: Map<Net, ChannelWires[]> = new Map();
  private readonly hops: Map<ChannelWires, Leads> = new Map();

  constructor(netlist: Netlist, conditions: DelayConditions) {
    this.causes = new Causes(netlist, conditions);
    this.control = controlNets(netlist);
    this.acknowledges = new Set(channelsOf(netlist).map(({ acknowledge }) => acknowledge));
    this.clocks = new Set(netlist.portSignals.flatMap(({ control, nets }) => (control === "clock" ? nets : [])));
    for (const channel of channelsOf(netlist))
      for (const net of new Set(channel.data)) this.carriers.set(net, [...(this.carriers.get(net) ?? []), channel]);
  }

  /** The latest of a channel's data. */
  atChannel(channel: ChannelWires): Arrival | undefined {
    const targets = offerEdges(channel);
    const race = { forward: this.forwardTo(targets), anyWay: new Leads(this.causes, targets), channel };
    return this.arrive(
      race,
      channel.data.flatMap((net) => EDGES.map((edge) => vertexOf(net, edge))),
    );
  }

  /** The latest that some channel's data reaches `pins`, counted from the edge that takes it. */
  atStorage(clock: Vertex, pins: readonly Vertex[]): Arrival | undefined {
    return this.arrive({ forward: this.forwardTo([clock]) }, pins);
  }

  private forwardTo(targets: readonly Vertex[], length?: () => number): Leads {
    const end = this.causes.graph.netAt(nodeOf(targets[0]));
    return new Leads(this.causes, targets, (net) => net !== end && this.acknowledges.has(net), length);
  }

  /** Round a ring, each of two channels that share a wire leads to the other. The sender is the nearer way round. */
  private feeds(other: ChannelWires, channel: ChannelWires): boolean {
    if (isPortChannel(other) && other.direction === "input") return true;
    const hops = (from: ChannelWires, to: ChannelWires): number => {
      if (!this.hops.has(to))
        this.hops.set(
          to,
          this.forwardTo(offerEdges(to), () => 1),
        );
      return leadOf(this.hops.get(to)!, from);
    };
    return hops(other, channel) < hops(channel, other);
  }

  /** An earlier channel has the data ready by its own request, which is checked there. */
  private promised({ forward, channel }: Race, vertex: Vertex): Arrival | undefined {
    const net = nodeOf(vertex);
    const carriers = this.carriers.get(net) ?? [];
    const isOwn = channel !== undefined && carriers.includes(channel);
    const promises = carriers
      .filter((other) => !isOwn || this.feeds(other, channel))
      .map((origin) => ({ time: -leadOf(forward, origin), vertex, origin }))
      .filter(({ time }) => time > -Infinity);
    return promises.sort((a, b) => a.time - b.time).at(0);
  }

  private followed({ anyWay }: Race, vertex: Vertex): readonly Cause[] {
    const causes = this.causes.of[vertex];
    if (!anyWay) return causes.filter(({ role }) => role !== Role.launch && role !== HANDSHAKE);
    return causes.filter(({ role }) => role !== HANDSHAKE);
  }

  /** An edge of the control is taken to be one of the things that the request waits for. */
  private combine(race: Race, vertex: Vertex, known: ReadonlyMap<Vertex, Arrival>): Arrival {
    const net = nodeOf(vertex);
    const isControl = race.anyWay !== undefined && this.control.has(net);
    const isUnbounded = isControl || (race.anyWay !== undefined && this.clocks.has(net));
    const ways = this.followed(race, vertex).map(({ from, late }): Arrival => {
      // What is not known yet lies on a loop, and data goes round one only through a latch that is shut.
      const previous = known.get(from) ?? { time: isControl ? Infinity : -Infinity, vertex: from };
      return { time: previous.time + late, vertex, previous };
    });
    const through = latest(ways);
    const isOpen = !through || (through.time === -Infinity && isUnbounded);
    const found = isOpen ? { time: isUnbounded ? Infinity : -Infinity, vertex } : through;
    const own = isControl ? -race.anyWay.from(vertex) : -Infinity;
    return own > -Infinity && own < found.time ? { time: own, vertex } : found;
  }

  private arrive(race: Race, ends: readonly Vertex[]): Arrival | undefined {
    const known = new Map<Vertex, Arrival>();
    const entered = new Set<Vertex>();
    for (const pending = [...ends]; pending.length > 0;) {
      const vertex = pending.at(-1)!;
      if (entered.has(vertex)) {
        if (!known.has(vertex)) known.set(vertex, this.combine(race, vertex, known));
        pending.pop();
        continue;
      }
      entered.add(vertex);
      const promise = this.promised(race, vertex);
      if (promise) known.set(vertex, promise);
      else for (const { from } of this.followed(race, vertex)) if (!entered.has(from)) pending.push(from);
    }
    const worst = latest(ends.map((end) => known.get(end)!));
    return worst && worst.time > -Infinity ? worst : undefined;
  }
}
