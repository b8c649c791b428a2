// Who waits for whom: from each wire that should move next, back through whatever keeps its gates from firing.
import { Cell, CellFlag, isGate, Pin, REDUCTIONS } from "../../netlist/cells.js";
import { plural } from "../../netlist/errors.js";
import { type ChannelWires, isIdle, isOffering, isPortChannel } from "../../netlist/handshakes/channels.js";
import { channelDataNets } from "../../netlist/handshakes/control.js";
import { CONSTANT_NETS, HIGH, type Net } from "../../netlist/logic.js";
import { pathIn } from "../../netlist/names.js";
import { type Netlist, NO_CELL } from "../../netlist/netlist.js";

interface Standing {
  readonly channel: ChannelWires;
  readonly tokens: number;
}

const TEST = -1;
const MOST_WAITS = 16;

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

class Waits {
  /** By each of its wires, a channel: above all, one for which that is the wire to move next. */
  private readonly byWire: Map<Net, Standing> = new Map();

  constructor(
    private readonly netlist: Netlist,
    private readonly values: Uint8Array,
    private readonly standings: readonly Standing[],
  ) {
    const outermostLast = standings.toSorted((a, b) => b.channel.scope - a.channel.scope);
    for (const each of outermostLast)
      for (const wire of [each.channel.request, each.channel.acknowledge]) this.byWire.set(wire, each);
    for (const each of outermostLast) this.byWire.set(this.nextWire(each.channel), each);
  }

  nextWire({ request, acknowledge }: ChannelWires): Net {
    return this.values[request] === this.values[acknowledge] ? request : acknowledge;
  }

  /** The scope that would move a wire. A matched delay only passes a request on. */
  partyOf(wire: Net): number {
    const { netlist } = this;
    let cell = netlist.driver[wire];
    if (cell !== NO_CELL && netlist.kindOf(cell) === Cell.delayLine) cell = netlist.driver[netlist.inputOf(cell, 0)];
    return cell !== NO_CELL ? netlist.cells.scope[cell] : wire < CONSTANT_NETS ? 0 : TEST;
  }

  /** The nearest channels of other parties that hold up a wire. Those part of the way through a handshake matter most. */
  behind(wire: Net): Standing[] {
    const { netlist, values } = this;
    // A port's wire may serve an inner channel too, and the test moves it only in the port's turn.
    if (netlist.driver[wire] === NO_CELL)
      return this.standings.filter(
        ({ channel }) =>
          isPortChannel(channel) &&
          [channel.request, channel.acknowledge].includes(wire) &&
          this.nextWire(channel) !== wire,
      );
    const found = new Set<Standing>();
    const reached = new Set(blockersOf(netlist, values, wire));
    for (const net of reached) {
      if (net < CONSTANT_NETS || channelDataNets(netlist).has(net)) continue;
      const standing = this.byWire.get(net);
      if (standing && this.partyOf(this.nextWire(standing.channel)) !== this.partyOf(wire)) found.add(standing);
      else for (const blocker of blockersOf(netlist, values, net)) reached.add(blocker);
    }
    return [...found].sort((a, b) => Number(isIdle(a.channel, values)) - Number(isIdle(b.channel, values)));
  }

  describe(waiter: number, { channel, tokens }: Standing): string {
    const { netlist, values } = this;
    const name = (scope: number): string => {
      const { name: own, parent } = netlist.scopes[scope] ?? {};
      return scope === TEST ? "the test" : scope === 0 ? netlist.name : `"${pathIn(netlist.scopes, parent, own)}"`;
    };
    const wire = this.nextWire(channel);
    const action = isIdle(channel, values)
      ? "send on"
      : isOffering(channel.protocol, values[channel.request], values[channel.acknowledge])
        ? "acknowledge"
        : `lower the ${wire === channel.request ? "request" : "acknowledge"} of`;
    const awaited = wire < CONSTANT_NETS ? "a constant" : name(this.partyOf(wire));
    return `${name(waiter)} waits for ${awaited} to ${action} "${channel.name}" (${plural(tokens, "token")} so far)`;
  }
}

/** A line for each wait, starting from the channels that the test is waiting on. */
export function describeWaits(
  netlist: Netlist,
  values: Uint8Array,
  standings: readonly Standing[],
  wanted: readonly ChannelWires[],
): string {
  const waits = new Waits(netlist, values, standings);
  const first = wanted.map((channel) => ({
    channel,
    tokens: standings.find((each) => each.channel.request === channel.request)?.tokens ?? 0,
  }));
  const lines: string[] = [];
  const followed = new Set<Net>();
  // Depth first, so that each line follows from one before it.
  for (const pending = first.map((standing) => ({ waiter: TEST, standing })).reverse(); pending.length > 0;) {
    const { waiter, standing } = pending.pop()!;
    const wire = waits.nextWire(standing.channel);
    const line = `\n    ${waits.describe(waiter, standing)}`;
    if (!lines.includes(line)) lines.push(line);
    if (followed.has(wire)) continue;
    followed.add(wire);
    pending.push(
      ...waits
        .behind(wire)
        .map((next) => ({ waiter: waits.partyOf(wire), standing: next }))
        .reverse(),
    );
  }
  const rest = lines.length > MOST_WAITS ? `\n    and ${lines.length - MOST_WAITS} more` : "";
  return lines.slice(0, MOST_WAITS).join("") + rest;
}
