// Static bundling: the slowest way that data can arrive, against the quickest way that its request can.
import { nodeOf, type Vertex } from "../arcs/graph.js";
import { Cell } from "../cells.js";
import { addTo } from "../groups.js";
import { Role } from "../library/library.js";
import { CONSTANT_NETS, type Net } from "../logic.js";
import type { Netlist } from "../netlist.js";
import { clockPorts } from "../waveform.js";
import { type Cause, Causes, type DelayConditions, HANDSHAKE, Leads } from "./causes.js";
import { type ChannelWires, channelsOf } from "./channels.js";
import { controlNets } from "./control.js";
import { bothEdges, leadOf, offerEdges, TokenFlow } from "./token-flow.js";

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
  readonly targets: readonly Vertex[];
  /** Through requests alone, and through acknowledges too. Without the second, latches do not start paths. */
  readonly forward: Leads;
  readonly anyWay?: Leads;
  readonly channel?: ChannelWires;
  /** The clock pin that takes the data. */
  readonly capture?: Vertex;
  /** Every way to it, for the channels whose acknowledge it is. */
  readonly toAcknowledge?: Leads;
  /** Whether the token of each channel asked about so far comes this way. */
  readonly comesHere: Map<ChannelWires, boolean>;
  /** From each clock edge asked about so far until the capture. */
  readonly gaps: Map<string, number>;
}

function latest(arrivals: readonly Arrival[]): Arrival | undefined {
  return arrivals.reduce<Arrival | undefined>(
    (worst, each) => (!worst || each.time > worst.time ? each : worst),
    undefined,
  );
}

export class Bundling {
  readonly causes: Causes;
  readonly flow: TokenFlow;
  private readonly control: ReadonlySet<Net>;
  private readonly clocks: ReadonlySet<Net>;
  private readonly carriers: Map<Net, ChannelWires[]> = new Map();

  constructor(netlist: Netlist, conditions: DelayConditions, flow?: TokenFlow) {
    this.causes = new Causes(netlist, conditions);
    this.control = controlNets(netlist);
    this.flow = flow ?? new TokenFlow(this.causes);
    this.clocks = new Set(clockPorts(netlist).flatMap(({ nets }) => nets));
    for (const channel of channelsOf(netlist))
      for (const net of new Set(channel.data)) if (net >= CONSTANT_NETS) addTo(this.carriers, net, channel);
  }

  /** The latest of a channel's data. */
  atChannel(channel: ChannelWires): Arrival | undefined {
    const race = this.raceTo(offerEdges(channel));
    return this.arrive({ ...race, anyWay: new Leads(this.causes, race.targets), channel }, bothEdges(channel.data));
  }

  /** The latest that a channel's data or a flip-flop's reaches `pins`, counted from the edge that takes it. */
  atStorage(capture: Vertex, pins: readonly Vertex[]): Arrival | undefined {
    const toAcknowledge = new Leads(this.causes, [capture]);
    return this.arrive({ ...this.raceTo([capture]), capture, toAcknowledge }, pins);
  }

  /** The latest of the conditions that steer a gate of the control, counted from the first of its events. */
  atGate(events: readonly Net[], conditions: readonly Net[]): Arrival | undefined {
    return this.arrive(this.raceTo(bothEdges(events)), bothEdges(conditions));
  }

  private raceTo(targets: readonly Vertex[]): Race {
    return {
      targets,
      forward: new Leads(this.causes, targets, this.flow.barriersTo(targets)),
      comesHere: new Map(),
      gaps: new Map(),
    };
  }

  /** An earlier channel has the data ready by its own request, which is checked there. */
  private promised(
    { targets, forward, channel, capture, toAcknowledge, comesHere }: Race,
    vertex: Vertex,
  ): Arrival | undefined {
    const net = nodeOf(vertex);
    const carriers = this.carriers.get(net) ?? [];
    const isOwn = channel !== undefined && carriers.includes(channel);
    const clock = capture === undefined ? undefined : this.causes.graph.netAt(nodeOf(capture));
    const isEarlier = (other: ChannelWires): boolean => {
      if (other === this.flow.portOf(net) || other.acknowledge === clock) return true;
      if (isOwn && other.request === channel.request) return false;
      if (!comesHere.has(other)) comesHere.set(other, this.flow.leadsTo(other, targets));
      return comesHere.get(other)!;
    };
    return carriers
      .filter(isEarlier)
      .map((origin) => ({
        time: -leadOf(origin.acknowledge === clock ? toAcknowledge! : forward, origin),
        vertex,
        origin,
      }))
      .filter(({ time }) => time > -Infinity)
      .sort((a, b) => a.time - b.time)
      .at(0);
  }

  /** What a flip-flop or a memory gave out at its last edge. */
  private launched({ capture, gaps }: Race, vertex: Vertex): Arrival[] {
    const { graph, of } = this.causes;
    return (capture === undefined ? [] : of[vertex]).flatMap(({ from, role, late }) => {
      const cells = role === Role.launch ? (graph.pinAt(nodeOf(from))?.element?.cells ?? []) : [];
      const kinds = cells.map((cell) => graph.netlist.kindOf(cell));
      if (!kinds.includes(Cell.flipFlop) && !kinds.includes(Cell.memory)) return [];
      const edge = `${graph.netAt(nodeOf(from))} ${from & 1}`;
      if (!gaps.has(edge)) gaps.set(edge, this.causes.between(from, capture!));
      const previous = { time: -gaps.get(edge)!, vertex: from };
      return { time: previous.time + late, vertex, previous };
    });
  }

  private isFromLogic(vertex: Vertex): boolean {
    const { of, graph } = this.causes;
    const isLogic = ({ from, role }: Cause): boolean =>
      role <= Role.logic && (!graph.pinAt(nodeOf(from)) || this.isFromLogic(from));
    return of[vertex].length > 0 && of[vertex].every(isLogic);
  }

  private isFromFlipFlop(vertex: Vertex): boolean {
    const { netlist } = this.causes.graph;
    return netlist.kindOf(netlist.driver[nodeOf(vertex)]) === Cell.flipFlop;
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
    const port = race.anyWay && this.flow.portOf(net);
    // Its request does not lead here by requests alone, or it would have been promised.
    if (port) return { time: leadOf(race.anyWay, port) < Infinity ? -leadOf(race.anyWay, port) : Infinity, vertex };
    const isUnbounded = isControl || (race.anyWay !== undefined && this.clocks.has(net));
    const ways = this.followed(race, vertex).map(({ from, late }): Arrival => {
      // What is not known yet lies on a loop, and data goes round one only through a latch that is shut.
      const previous = known.get(from) ?? { time: isControl ? Infinity : -Infinity, vertex: from };
      return { time: previous.time + late, vertex, previous };
    });
    const through = latest([...ways, ...this.launched(race, vertex)]);
    const isOpen = !through || (through.time === -Infinity && isUnbounded);
    const found = isOpen ? { time: isUnbounded ? Infinity : -Infinity, vertex } : through;
    const own = isControl ? -race.anyWay.from(vertex) : -Infinity;
    return own > -Infinity && own < found.time ? { time: own, vertex } : found;
  }

  private arrive(race: Race, ends: readonly Vertex[]): Arrival | undefined {
    const known = new Map<Vertex, Arrival>();
    const promises = new Map<Vertex, Arrival>();
    const entered = new Set<Vertex>();
    for (const pending = [...ends]; pending.length > 0;) {
      const vertex = pending.at(-1)!;
      if (entered.has(vertex)) {
        if (!known.has(vertex)) {
          const [promise, found] = [promises.get(vertex), this.combine(race, vertex, known)];
          known.set(vertex, promise && promise.time <= found.time ? promise : found);
        }
        pending.pop();
        continue;
      }
      entered.add(vertex);
      const promise = this.promised(race, vertex);
      if (promise) promises.set(vertex, promise);
      // A promise says only that data is no later than a request. The gates or flip-flops that make it may be far ahead of that.
      if (promise && !(race.channel && (this.isFromLogic(vertex) || this.isFromFlipFlop(vertex))))
        known.set(vertex, promise);
      else for (const { from } of this.followed(race, vertex)) if (!entered.has(from)) pending.push(from);
    }
    const worst = latest(ends.map((end) => known.get(end)!));
    return worst && worst.time > -Infinity ? worst : undefined;
  }
}
