import { type ChannelWires, channelsOf, describeOutOfTurn, isOffering } from "../../netlist/handshakes/channels.js";
import { type Grouping, groupByKey } from "../../netlist/int-list.js";
import { HIGH, type Logic, type Net, UNKNOWN } from "../../netlist/logic.js";
import { netPath } from "../../netlist/names.js";
import type { Netlist } from "../../netlist/netlist.js";
import { formatTime } from "../../netlist/time.js";
import { explainUnknown } from "../explain-unknown.js";
import { channelFault, type Finding, partFault } from "../findings.js";
import { describeCollision, type MergeInput, mergeInputs } from "./collisions.js";
import type { Part } from "./parts.js";
import { findUnsettledData } from "./settling.js";

/** One channel, as it was last seen. */
interface ChannelState {
  readonly channel: ChannelWires;
  /** The inputs of merges that its request goes to. */
  readonly merges: readonly MergeInput[];
  request: Logic;
  acknowledge: Logic;
  /** How many tokens have been offered since the reset, and when the last was. */
  tokens: number;
  offeredAt: number;
  /** It is to be looked at in this sample, and this bit of its data has changed. */
  isStirred: boolean;
  changedData: Net | undefined;
  /** The present token's data has been reported, so that a late word is one violation. */
  isLate: boolean;
}

export interface HandshakeListener {
  offered(channel: ChannelWires, time: number): void;
  taken(channel: ChannelWires, time: number): void;
}

export interface MonitorHost {
  readonly isResetting: boolean;
  /** Whether a test holds any net at a value of its own. */
  readonly hasForces: boolean;
  violated(violation: Finding): void;
}

/** A watcher that checks the order of each handshake, and that data holds still from the request to the acknowledge. */
export class ChannelMonitor {
  readonly nets: Int32Array;
  readonly states: readonly ChannelState[];
  readonly listeners: HandshakeListener[] = [];
  /** The tokens on all channels. */
  tokens: number = 0;
  /** By net: twice the number of each channel that it is in, plus one if it is data there. */
  private readonly users: Grouping;
  private readonly seen: Uint8Array;
  private readonly stirred: ChannelState[] = [];
  /** When each merge was last reported, so that two requests at one instant are one violation. */
  private readonly collidedAt: Map<Part, number> = new Map();

  constructor(
    private readonly netlist: Netlist,
    private readonly host: MonitorHost,
  ) {
    const channels = channelsOf(netlist);
    this.states = channels.map((channel) => ({
      channel,
      merges: mergeInputs(netlist).get(channel.request) ?? [],
      request: UNKNOWN,
      acknowledge: UNKNOWN,
      tokens: 0,
      offeredAt: 0,
      isStirred: false,
      changedData: undefined,
      isLate: false,
    }));
    this.users = groupByKey(netlist.netLimit, (add) =>
      channels.forEach(({ request, acknowledge, data }, index) => {
        for (const net of [request, acknowledge]) add(net, 2 * index);
        for (const net of data) add(net, 2 * index + 1);
      }),
    );
    this.nets = Int32Array.from(new Set(channels.flatMap((each) => [each.request, each.acknowledge, ...each.data])));
    this.seen = new Uint8Array(netlist.netLimit).fill(UNKNOWN);
  }

  sample(time: number, changed: Int32Array, values: Uint8Array): void {
    const { seen, states, stirred } = this;
    const { start, items } = this.users;
    for (let index = 0; index < changed.length; index++) {
      const net = changed[index];
      if (net >= seen.length || seen[net] === values[net]) continue;
      seen[net] = values[net];
      for (let use = start[net]; use < start[net + 1]; use++) {
        const state = states[items[use] >> 1];
        if (items[use] & 1) {
          if (state.request === state.acknowledge) continue;
          state.changedData = net;
        }
        if (!state.isStirred) stirred.push(state);
        state.isStirred = true;
      }
    }
    for (const state of stirred) this.step(state, time, values);
    stirred.length = 0;
  }

  /** A handshake wire that a reset leaves unknown will never carry a token. */
  resetEnds(time: number, values: Uint8Array): void {
    for (const state of this.states) [state.tokens, state.offeredAt] = [0, time];
    const unset = this.states.find(({ request, acknowledge }) => request > HIGH || acknowledge > HIGH);
    if (unset) this.reportUnknown(unset, time, values, "is still unknown (X) after the reset");
  }

  private step(state: ChannelState, time: number, values: Uint8Array): void {
    const { channel, request: requested, acknowledge: acknowledged, changedData } = state;
    const [request, acknowledge] = [values[channel.request], values[channel.acknowledge]];
    state.request = request;
    state.acknowledge = acknowledge;
    state.isStirred = false;
    state.changedData = undefined;
    if (this.host.isResetting || requested > HIGH || acknowledged > HIGH) return;
    if (request > HIGH || acknowledge > HIGH) return this.reportUnknown(state, time, values, "became unknown (X)");

    const [requestMoved, acknowledgeMoved] = [request !== requested, acknowledge !== acknowledged];
    if (requested === acknowledged) {
      if (requestMoved && isOffering(channel.protocol, request, acknowledged)) {
        this.offer(state, time, values);
        if (acknowledgeMoved) this.take(state, time);
      } else if (acknowledgeMoved && !requestMoved) this.reportTurn(state, time, "acknowledge");
    } else if (acknowledgeMoved) {
      if (isOffering(channel.protocol, requested, acknowledged)) this.take(state, time);
      if (requestMoved && isOffering(channel.protocol, request, acknowledge)) this.offer(state, time, values);
    } else if (requestMoved) this.reportTurn(state, time, "request");
    else if (changedData !== undefined && isOffering(channel.protocol, request, acknowledge)) {
      const late = formatTime(time - state.offeredAt);
      this.reportData(state, time, changedData, `changed ${late} after the request, before the acknowledge`);
    }
  }

  private offer(state: ChannelState, time: number, values: Uint8Array): void {
    state.tokens++;
    state.offeredAt = time;
    state.isLate = false;
    this.tokens++;
    for (const listener of this.listeners) listener.offered(state.channel, time);
    for (const input of state.merges) this.checkTurns(input, time, values);
    // A forced net never follows its gate.
    const unsettled = this.host.hasForces ? undefined : findUnsettledData(this.netlist, state.channel, values);
    if (unsettled !== undefined) this.reportData(state, time, unsettled, "had not settled when the request came");
  }

  private checkTurns(input: MergeInput, time: number, values: Uint8Array): void {
    const { merge } = input;
    const fault = describeCollision(this.netlist, input, values);
    if (fault === undefined || this.collidedAt.get(merge) === time) return;
    this.collidedAt.set(merge, time);
    this.host.violated(partFault(merge, time, fault));
  }

  private take({ channel }: ChannelState, time: number): void {
    for (const listener of this.listeners) listener.taken(channel, time);
  }

  private reportData(state: ChannelState, time: number, net: Net, fault: string): void {
    if (state.isLate) return;
    state.isLate = true;
    const problem = `its data, at "${netPath(this.netlist, net)}", ${fault}`;
    this.host.violated(channelFault("bundling", state.channel, time, problem));
  }

  private reportTurn(state: ChannelState, time: number, wire: "request" | "acknowledge"): void {
    const { channel } = state;
    this.host.violated(channelFault("protocol", channel, time, describeOutOfTurn(channel.protocol, wire, state[wire])));
  }

  private reportUnknown({ channel, request }: ChannelState, time: number, values: Uint8Array, fault: string): void {
    const wire = request > HIGH ? "request" : "acknowledge";
    const problem = `its ${wire} ${fault}. ${explainUnknown(this.netlist, values, [channel[wire]])}`;
    this.host.violated(channelFault("protocol", channel, time, problem));
  }
}
