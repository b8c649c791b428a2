// Who waits for whom: from each wire that should move next, back through whatever keeps its gates from firing.
import { Cell, CellFlag, isGate, Pin, REDUCTIONS } from "../../netlist/cells.js";
import { addTo } from "../../netlist/groups.js";
import { type ChannelWires, channelsOf, isIdle, isPortChannel } from "../../netlist/handshakes/channels.js";
import { channelDataNets } from "../../netlist/handshakes/control.js";
import { CONSTANT_NETS, HIGH, type Net } from "../../netlist/logic.js";
import { type Netlist, NO_CELL } from "../../netlist/netlist.js";
import { beforeDelays, type PartMap, partMap } from "./parts.js";

/** A party is a scope, which stands for all inside it if it is a part, or else this. */
export const TEST = -1;

export interface Wait {
  readonly waiter: number;
  readonly awaited: number;
  readonly channel: ChannelWires;
  /** The one that should move next. */
  readonly wire: Net;
  /** No other channel holds that wire up. */
  readonly isLast: boolean;
}

/** The inputs of a net's driver that stand in the way of its changing. */
function blockersOf(netlist: Netlist, values: Uint8Array, net: Net): Net[] {
  const cell = netlist.driver[net];
  if (cell === NO_CELL) return [];
  const [kind, inputs] = [netlist.kindOf(cell), [...netlist.inputsOf(cell)]];
  if (kind === Cell.cElement) {
    const { both, rise } = netlist.cells.details[cell]!.cElement!;
    const isHeeded = (pin: number): boolean =>
      values[net] === HIGH ? pin < both || pin >= both + rise : pin < both + rise;
    return inputs.slice(Pin.preset + 1).filter((input, pin) => isHeeded(pin) && values[input] === values[net]);
  }
  if (kind === Cell.mutex) {
    const side = netlist.outputsOf(cell).indexOf(net);
    return values[inputs[side]] === values[net] ? [inputs[side]] : [netlist.outputsOf(cell)[side ^ 1]];
  }
  if (kind === Cell.latch) {
    const isOpen = values[inputs[Pin.clock]] === Number(!netlist.hasFlag(cell, CellFlag.invertedClock));
    return [isOpen || values[inputs[Pin.data]] === values[net] ? inputs[Pin.data] : inputs[Pin.clock]];
  }
  if (!isGate(kind)) return netlist.clockNetsOf(cell);
  const { operation = "xor", inverted } = REDUCTIONS[kind] ?? {};
  return operation === "xor" ? inputs : inputs.filter((input) => values[input] === (values[net] ^ Number(inverted)));
}

class WaitFinder {
  private readonly map: PartMap;
  /** Those outside the parts, the outermost first. */
  private readonly channels: readonly ChannelWires[];
  private readonly byWire: Map<Net, ChannelWires[]> = new Map();

  constructor(
    private readonly netlist: Netlist,
    private readonly values: Uint8Array,
  ) {
    this.map = partMap(netlist);
    this.channels = channelsOf(netlist)
      .filter((channel) => !this.map.isInsidePart(channel))
      .sort((a, b) => a.scope - b.scope);
    for (const each of this.channels)
      for (const wire of [each.request, each.acknowledge]) addTo(this.byWire, wire, each);
  }

  nextWire({ request, acknowledge }: ChannelWires): Net {
    return this.values[request] === this.values[acknowledge] ? request : acknowledge;
  }

  /** The party whose turn it is on a channel. */
  awaitedOn(channel: ChannelWires): number {
    const wire = this.nextWire(channel);
    const end = wire === channel.request ? this.map.senderOf(channel) : this.map.receiverOf(channel);
    return end?.part.scope ?? this.driverOf(wire);
  }

  /** The nearest channels that hold one up. Those part of the way through a handshake matter most. */
  behind(channel: ChannelWires): ChannelWires[] {
    const { netlist, values } = this;
    const [wire, party] = [this.nextWire(channel), this.awaitedOn(channel)];
    if (party !== this.driverOf(wire)) return this.beyond(party, channel);
    // A port's wire may serve an inner channel too, and the test moves it only in the port's turn.
    const origin = beforeDelays(netlist, wire);
    if (netlist.driver[origin] === NO_CELL)
      return (this.byWire.get(origin) ?? []).filter((each) => isPortChannel(each) && this.nextWire(each) !== origin);
    const found = new Set<ChannelWires>();
    const reached = new Set(blockersOf(netlist, values, wire));
    for (const net of reached) {
      if (net < CONSTANT_NETS || channelDataNets(netlist).has(net)) continue;
      const other = this.channelOn(net, party);
      if (other && this.awaitedOn(other) !== party) found.add(other);
      else for (const blocker of blockersOf(netlist, values, net)) reached.add(blocker);
    }
    return [...found].sort((a, b) => Number(isIdle(a, values)) - Number(isIdle(b, values)));
  }

  private driverOf(wire: Net): number {
    const origin = beforeDelays(this.netlist, wire);
    const cell = this.netlist.driver[origin];
    if (cell === NO_CELL) return origin < CONSTANT_NETS ? 0 : TEST;
    const scope = this.netlist.cells.scope[cell];
    return this.map.ownerOf(scope)?.scope ?? scope;
  }

  /** A part may pass a wire straight through, as a fork does its request. This is the channel on its other side. */
  private beyond(party: number, channel: ChannelWires): ChannelWires[] {
    const { map, netlist } = this;
    const { inputs, outputs } = map.ownerOf(party)!;
    const wire = this.nextWire(channel);
    const ports =
      wire === channel.request
        ? inputs.filter(({ request }) => beforeDelays(netlist, request) === beforeDelays(netlist, wire))
        : outputs.filter(({ acknowledge }) => acknowledge === wire);
    return ports.flatMap(
      (port) => this.byWire.get(port.request)?.find(({ acknowledge }) => acknowledge === port.acknowledge) ?? [],
    );
  }

  /** Of the channels that share a wire: one that ends at `party`, and above all one on which that wire moves next. */
  private channelOn(wire: Net, party: number): ChannelWires | undefined {
    const { map } = this;
    const all = this.byWire.get(wire) ?? [];
    const own = all.filter((each) =>
      [map.senderOf(each), map.receiverOf(each)].some((end) => end?.part.scope === party),
    );
    const choices = own.length > 0 ? own : all;
    return choices.find((each) => this.nextWire(each) === wire) ?? choices.at(0);
  }
}

/** From the channels that the test is waiting on. Depth first, so that each wait follows from one before it. */
export function findWaits(netlist: Netlist, values: Uint8Array, wanted: readonly ChannelWires[]): Wait[] {
  const finder = new WaitFinder(netlist, values);
  const waits: Wait[] = [];
  const followed = new Set<ChannelWires>();
  for (const pending = wanted.map((channel) => ({ waiter: TEST, channel })).reverse(); pending.length > 0;) {
    const { waiter, channel } = pending.pop()!;
    const [awaited, behind] = [finder.awaitedOn(channel), finder.behind(channel)];
    waits.push({ waiter, awaited, channel, wire: finder.nextWire(channel), isLast: behind.length === 0 });
    if (followed.has(channel)) continue;
    followed.add(channel);
    pending.push(...behind.map((next) => ({ waiter: awaited, channel: next })).reverse());
  }
  return waits;
}
