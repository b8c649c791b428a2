// A channel `x` is the signals `x_req`, `x_ack` and `x_data`, or the leaves `x_data_…`, in one scope.
import type { SourceLocation } from "../errors.js";
import type { Net } from "../logic.js";
import { pathIn } from "../names.js";
import { type Netlist, oncePerNetlist, type Protocol, type Signal } from "../netlist.js";

export const PROTOCOLS: readonly Protocol[] = ["fourPhase", "twoPhase"];

interface DataField {
  /** Empty if the data is one number. */
  readonly key: string;
  readonly signal: Signal;
}

export interface ChannelWires {
  /** Its hierarchical name. */
  readonly name: string;
  readonly scope: number;
  /** Which way its tokens cross the edge of its module, if they do. */
  readonly direction: "input" | "output" | undefined;
  readonly protocol: Protocol;
  readonly request: Net;
  readonly acknowledge: Net;
  readonly fields: readonly DataField[];
  readonly data: readonly Net[];
  readonly source: SourceLocation | undefined;
}

function channelsInScope(netlist: Netlist, signals: readonly Signal[]): ChannelWires[] {
  const byName = new Map(signals.map((signal) => [signal.name, signal]));
  const requests = signals.filter(
    ({ name, handshake, nets }) =>
      PROTOCOLS.includes(handshake as Protocol) &&
      name.endsWith("_req") &&
      nets.length === 1 &&
      byName.get(`${name.slice(0, -4)}_ack`)?.nets.length === 1,
  );
  const fields = new Map<string, DataField[]>(requests.map(({ name }) => [name.slice(0, -4), []]));
  for (const signal of signals.filter(({ handshake }) => handshake === "data")) {
    const joint = [...signal.name.matchAll(/_data(?=_|$)/g)].findLast(({ index }) =>
      fields.has(signal.name.slice(0, index)),
    );
    if (joint) fields.get(signal.name.slice(0, joint.index))!.push({ key: signal.name.slice(joint.index + 6), signal });
  }
  return requests.map(({ name: requestName, scope, role, handshake, nets, source }) => {
    const name = requestName.slice(0, -4);
    return {
      name: pathIn(netlist.scopes, scope, name),
      scope,
      direction: role === "input" || role === "output" ? role : undefined,
      protocol: handshake as Protocol,
      request: nets[0],
      acknowledge: byName.get(`${name}_ack`)!.nets[0],
      fields: fields.get(name)!,
      data: fields.get(name)!.flatMap(({ signal }) => signal.nets),
      source,
    };
  });
}

export const hasChannels = (netlist: Netlist): boolean => declaredChannels(netlist).length > 0;

/** Every channel, under each of the names that it has on its way through the hierarchy. */
export const declaredChannels = oncePerNetlist((netlist: Netlist): readonly ChannelWires[] => {
  const byScope = new Map<number, Signal[]>();
  for (const { scope, handshake } of netlist.signals) if (handshake) byScope.set(scope, []);
  if (byScope.size > 0) for (const signal of netlist.signals) byScope.get(signal.scope)?.push(signal);
  return [...byScope.values()].flatMap((signals) => channelsInScope(netlist, signals));
});

export const isPortChannel = ({ scope, direction }: ChannelWires): boolean => scope === 0 && direction !== undefined;

export const portChannels = oncePerNetlist((netlist: Netlist): readonly ChannelWires[] =>
  declaredChannels(netlist).filter(isPortChannel),
);

export const channelsGoing = (netlist: Netlist, direction: "input" | "output"): ChannelWires[] =>
  portChannels(netlist).filter((channel) => channel.direction === direction);

function depthOf({ scopes }: Netlist, scope: number): number {
  let depth = 0;
  for (let at = scope; at > 0; at = scopes[at].parent) depth++;
  return depth;
}

export const wiresKey = ({ request, acknowledge, data }: ChannelWires): string =>
  `${request} ${acknowledge} ${data.join()}`;

/** Each channel once, under its outermost name, and its sender's where two are as far out. */
export const channelsOf = oncePerNetlist((netlist: Netlist): readonly ChannelWires[] => {
  const rank = (channel: ChannelWires): number =>
    isPortChannel(channel) ? 0 : 1 + 2 * depthOf(netlist, channel.scope) + Number(channel.direction === "input");
  const best = new Map<string, ChannelWires>();
  for (const channel of declaredChannels(netlist)) {
    const rival = best.get(wiresKey(channel));
    if (!rival || rank(channel) < rank(rival)) best.set(wiresKey(channel), channel);
  }
  return [...best.values()];
});

/** Whether a token is on offer, so that the data must hold still. */
export function isOffering(protocol: Protocol, request: number, acknowledge: number): boolean {
  return request !== acknowledge && (protocol === "twoPhase" || request === 1);
}

/** The same for a channel, where `values` is by net. */
export function isOffered(
  { protocol, request, acknowledge }: ChannelWires,
  values: Readonly<Record<Net, number>>,
): boolean {
  return isOffering(protocol, values[request], values[acknowledge]);
}

/** Whether no handshake is under way. `values` is by net. */
export function isIdle(
  { protocol, request, acknowledge }: ChannelWires,
  values: Readonly<Record<Net, number>>,
): boolean {
  return values[request] === values[acknowledge] && (protocol === "twoPhase" || values[request] === 0);
}

/** What went wrong when one wire moved out of turn, to the value given. Both protocols take turns in the same order. */
export function describeOutOfTurn(protocol: Protocol, wire: "request" | "acknowledge", value: number): string {
  if (protocol === "twoPhase")
    return wire === "request"
      ? "the request changed again before it was acknowledged"
      : "the acknowledge changed with no request to answer";
  if (wire === "request")
    return value === 1
      ? "the request rose again before the acknowledge had fallen"
      : "the request fell before it was acknowledged";
  return value === 1 ? "the acknowledge rose with no request" : "the acknowledge fell while the request was still high";
}
