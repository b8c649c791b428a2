import { plural } from "../../netlist/errors.js";
import {
  type ChannelWires,
  declaredChannels,
  depthOf,
  isOffering,
  isPortChannel,
} from "../../netlist/handshakes/channels.js";
import { pathIn } from "../../netlist/names.js";
import type { Netlist } from "../../netlist/netlist.js";
import type { ChannelState } from "./monitor.js";

type Standing = Pick<ChannelState, "channel" | "request" | "acknowledge" | "tokens">;

const TEST = -1;
const MOST_WAITS = 16;

/** The two ends of a channel, as scopes: the innermost that have it as a port, or else the one that holds it. */
function endsOf(netlist: Netlist, { request, acknowledge }: ChannelWires): [sender: number, receiver: number] {
  const names = declaredChannels(netlist)
    .filter((each) => each.request === request && each.acknowledge === acknowledge)
    .sort((a, b) => depthOf(netlist, b.scope) - depthOf(netlist, a.scope));
  const outermost = names.at(-1)!;
  const holder = outermost.direction && outermost.scope > 0 ? netlist.scopes[outermost.scope].parent : outermost.scope;
  const end = (inward: string, outward: string): number =>
    names.some((each) => isPortChannel(each) && each.direction === inward)
      ? TEST
      : (names.find(({ direction }) => direction === outward)?.scope ?? holder);
  return [end("input", "output"), end("output", "input")];
}

interface Wait {
  readonly state: Standing;
  readonly waiter: number;
  readonly awaited: number;
  readonly isIdle: boolean;
  readonly text: string;
}

function waitOn(netlist: Netlist, state: Standing): Wait {
  const { channel, request, acknowledge, tokens } = state;
  const [sender, receiver] = endsOf(netlist, channel);
  const [waiter, awaited] = request === acknowledge ? [receiver, sender] : [sender, receiver];
  const isIdle = request === acknowledge && (channel.protocol === "twoPhase" || request === 0);
  const action = isIdle
    ? "send on"
    : isOffering(channel.protocol, request, acknowledge)
      ? "acknowledge"
      : `lower the ${request === 1 ? "request" : "acknowledge"} of`;
  const name = (scope: number): string => {
    const { name: own, parent } = netlist.scopes[scope] ?? {};
    return scope === TEST ? "the test" : scope === 0 ? netlist.name : `"${pathIn(netlist.scopes, parent, own)}"`;
  };
  const text = `${name(waiter)} waits for ${name(awaited)} to ${action} "${channel.name}" (${plural(tokens, "token")} so far)`;
  return { state, waiter, awaited, isIdle, text };
}

/** Who waits for whom in a circuit at rest, from the channels that the test is waiting on. */
export function describeWaits(
  netlist: Netlist,
  states: readonly Standing[],
  wanted: readonly ChannelWires[],
): string[] {
  const waits = [
    ...new Map(states.map((each) => [`${each.channel.request} ${each.channel.acknowledge}`, each])).values(),
  ];
  const all = waits.map((state) => waitOn(netlist, state));
  const first = all.filter(({ state: { channel } }) =>
    wanted.some(({ request, acknowledge }) => request === channel.request && acknowledge === channel.acknowledge),
  );
  const chain = new Set<Wait>();
  // Depth first, so that each line follows from the one before.
  for (const pending = first.toReversed(); pending.length > 0;) {
    const wait = pending.pop()!;
    if (chain.has(wait)) continue;
    chain.add(wait);
    if (wait.awaited === TEST) continue;
    const own = all.filter((each) => each.waiter === wait.awaited && each !== wait);
    // One that is part of the way through a handshake is not held up for want of another token.
    const begun = own.filter(({ isIdle }) => !isIdle);
    pending.push(...(begun.length > 0 ? begun : own).toReversed());
  }
  const lines = [...chain].map(({ text }) => text);
  if (lines.length <= MOST_WAITS) return lines;
  return [...lines.slice(0, MOST_WAITS / 2), `... ${lines.length - MOST_WAITS} more`, ...lines.slice(-MOST_WAITS / 2)];
}
