// The report of a deadlock: its cause and cure where those can be told, and then who waits for whom.
import { formatLocation, plural, type SourceLocation } from "../../netlist/errors.js";
import { type ChannelWires, isIdle, isOffered, isPortChannel } from "../../netlist/handshakes/channels.js";
import { CONSTANT_NETS } from "../../netlist/logic.js";
import { pathIn } from "../../netlist/names.js";
import type { Netlist } from "../../netlist/netlist.js";
import { partMap } from "./parts.js";
import { type Cause, findStoppedRing } from "./rings.js";
import { findWaits, TEST, type Wait } from "./waits.js";

/** A circuit that has stopped. */
interface Stop {
  readonly netlist: Netlist;
  readonly values: Uint8Array;
  /** How many tokens each channel has had. */
  readonly counts: readonly { readonly channel: ChannelWires; readonly tokens: number }[];
  /** The channels that the test is waiting on. */
  readonly wanted: readonly ChannelWires[];
  /** The surroundings always answer in the end, as those of the exhaustive check do. */
  readonly isTestWilling?: boolean;
}

const MOST_WAITS = 16;

const isTestsTurn = ({ awaited, channel, isLast }: Wait): boolean =>
  isLast && awaited === TEST && isPortChannel(channel);

function findUntaken(waits: readonly Wait[], values: Uint8Array): Cause | undefined {
  const port = waits.find((wait) => isTestsTurn(wait) && isOffered(wait.channel, values))?.channel;
  return (
    port && {
      problem: `the test does not take the token on "${port.name}"`,
      cure: "receive() it, or add a sink(). Transfers that need each other go in one Promise.all().",
      location: port.source,
    }
  );
}

/** A part with a choice waits for all its inputs, so the test is blamed only if no wait ends elsewhere. */
function findUnsent(waits: readonly Wait[], values: Uint8Array): Cause | undefined {
  const ends = waits.filter(({ isLast }) => isLast);
  if (ends.length === 0 || !ends.every((wait) => isTestsTurn(wait) && isIdle(wait.channel, values))) return undefined;
  const names = [...new Set(ends.map(({ channel }) => `"${channel.name}"`))];
  return {
    problem: `the circuit waits for a token on ${names.join(" or ")}, which the test does not send`,
    cure: "send() one, or add it to the source or the stimulus.",
    location: ends[0].channel.source,
  };
}

function findCause({ netlist, values, isTestWilling }: Stop, waits: readonly Wait[]): Cause | undefined {
  const map = partMap(netlist);
  const suspects = [...new Set(waits.flatMap(({ awaited }) => map.ownerOf(awaited) ?? []))];
  const ring = findStoppedRing(map, suspects, values);
  return isTestWilling ? ring : (findUntaken(waits, values) ?? ring ?? findUnsent(waits, values));
}

function describeWait({ netlist, values, counts }: Stop, { waiter, awaited, channel, wire }: Wait): string {
  const name = (scope: number): string => {
    const { name: own, parent } = netlist.scopes[scope] ?? {};
    return scope === TEST ? "the test" : scope === 0 ? netlist.name : `"${pathIn(netlist.scopes, parent, own)}"`;
  };
  const action = isIdle(channel, values)
    ? "send on"
    : isOffered(channel, values)
      ? "acknowledge"
      : `lower the ${wire === channel.request ? "request" : "acknowledge"} of`;
  const tokens = counts.find((each) => each.channel.request === channel.request)?.tokens ?? 0;
  const source = awaited > 0 ? netlist.scopes[awaited].source : undefined;
  const place = source ? `, at ${formatLocation(source)}` : "";
  return `${name(waiter)} waits for ${wire < CONSTANT_NETS ? "a constant" : name(awaited)} to ${action} "${channel.name}" (${plural(tokens, "token")} so far)${place}`;
}

export interface Explanation {
  /** Nothing, if it is none of the usual ones. */
  readonly cause: string | undefined;
  /** The lines to go below: the cure, and the waits. */
  readonly details: string;
  readonly location: SourceLocation | undefined;
}

export function explainDeadlock(stop: Stop): Explanation {
  const waits = findWaits(stop.netlist, stop.values, stop.wanted);
  const cause = findCause(stop, waits);
  const between = waits.filter(({ waiter, awaited }) => waiter !== awaited);
  const lines = [...new Set(between.map((wait) => `\n    ${describeWait(stop, wait)}`))];
  const rest = lines.length > MOST_WAITS ? `\n    and ${lines.length - MOST_WAITS} more` : "";
  return {
    cause: cause?.problem,
    details: `${cause ? `\n  ${cause.cure}` : ""}${lines.slice(0, MOST_WAITS).join("")}${rest}`,
    location: cause?.location ?? stop.wanted.at(0)?.source,
  };
}
