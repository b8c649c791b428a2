import type { SourceLocation } from "../../netlist/errors.js";
import {
  channelsGoing,
  channelsOf,
  type ChannelWires,
  describeOutOfTurn,
  isIdle,
  isOffering,
  isPortChannel,
  portChannels,
} from "../../netlist/handshakes/channels.js";
import { hazardousNets } from "../../netlist/handshakes/control.js";
import { HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import { netPath } from "../../netlist/names.js";
import { explainUnknown } from "../explain-unknown.js";
import { describeWaits } from "../handshakes/deadlock.js";
import type { GateModel } from "./gate-model.js";
import { StateGraph } from "./state-graph.js";

export interface Flaw {
  readonly kind: "hazard" | "protocol" | "bundling" | "deadlock" | "unknown";
  /** The gate or the channel. */
  readonly name: string;
  readonly problem: string;
  readonly location: SourceLocation | undefined;
}

interface Outcome {
  readonly states: number;
  /** Every state was looked at, or a flaw was found. */
  readonly isComplete: boolean;
  readonly flaw?: Flaw;
  /** The states from the reset to the flaw. */
  readonly path: readonly Uint8Array[];
  /** The outputs that never request. */
  readonly silent: readonly string[];
}

/** The nets of `along` change with the first. */
type Move = readonly [net: Net, value: Logic, along?: readonly Net[]];

/** Searches breadth first through every order in which the gates and the surroundings can move. */
export class Explorer {
  private readonly graph: StateGraph;
  private readonly ports: readonly ChannelWires[];
  /** For each input, its data in groups that change together: each bit that the control heeds, and all the others. */
  private readonly variedData: Map<ChannelWires, Net[][]>;

  /** The inputs in each group of `exclusive` take turns. */
  constructor(
    private readonly model: GateModel,
    private readonly exclusive: readonly (readonly ChannelWires[])[],
  ) {
    this.graph = new StateGraph(model.size);
    this.ports = portChannels(model.netlist);
    this.variedData = new Map(
      channelsGoing(model.netlist, "input").map((port) => {
        const heeded = port.data.filter((net) => model.reachesControl(net));
        const others = port.data.filter((net) => !heeded.includes(net));
        return [port, [...heeded.map((net) => [net]), ...(others.length > 0 ? [others] : [])]];
      }),
    );
  }

  run(first: Uint8Array, mostStates: number): Outcome {
    const { graph, model, ports } = this;
    const [state, next] = [new Uint8Array(model.size), new Uint8Array(model.size)];
    const ending = (flaw: Flaw | undefined, path: Uint8Array[]): Outcome => ({
      states: graph.count,
      isComplete: flaw !== undefined,
      flaw,
      path,
      silent: [],
    });
    const silent = new Set(ports);
    graph.add(first, -1);
    const unknown = this.findUnknown(first);
    if (unknown) return ending(unknown, [first]);
    for (let number = 0; number < graph.count; number++) {
      if (graph.count > mostStates) return { ...ending(undefined, []), states: mostStates };
      graph.read(number, state);
      const excited = model.slow
        .map((net): Move => [net, model.target(state, net)])
        .filter(([net, to]) => state[net] !== to);
      const handshakes = this.portMoves(state);
      const busy = ports.filter((port) => !isIdle(port, state));
      if (excited.length + handshakes.length === 0) return this.deadlock(number, busy.length > 0 ? busy : ports);
      for (const port of busy) silent.delete(port);
      for (const move of [...excited, ...handshakes, ...this.dataMoves(state)]) {
        next.set(state);
        const [net, value, along = []] = move;
        for (const each of [net, ...along]) model.fire(next, each, value);
        const flaw =
          this.findChannelFlaw(state, next) ?? this.findHazard(excited, move, next) ?? this.findUnknown(next);
        if (flaw) return ending(flaw, [...graph.pathTo(number), next]);
        graph.add(next, number);
      }
    }
    const outputs = channelsGoing(model.netlist, "output");
    if (outputs.length > 0 && outputs.every((port) => silent.has(port))) return this.deadlock(0, outputs);
    return (
      this.findStuckChannel() ?? {
        states: graph.count,
        isComplete: true,
        path: [],
        silent: [...silent].map(({ name }) => name),
      }
    );
  }

  /** One channel may be stuck for good while others go on. A port is blamed before those that hold it up. */
  private findStuckChannel(): Outcome | undefined {
    const { graph } = this;
    const stuck = channelsOf(this.model.netlist).flatMap((channel) => {
      const { request, acknowledge } = channel;
      const valuesIn = (state: number): Record<Net, Logic> => ({
        [request]: graph.valueIn(state, request),
        [acknowledge]: graph.valueIn(state, acknowledge),
      });
      const rests = graph.leadingTo((state) => isIdle(channel, valuesIn(state)));
      if (!rests.includes(0)) return [];
      // Behind instant gates, a busy channel may never be seen to rest.
      const [low, high] = [LOW, HIGH].map((level) =>
        graph.leadingTo((state) => graph.valueIn(state, acknowledge) === level),
      );
      const state = rests.findIndex((canRest, each) => !canRest && !(low[each] && high[each]));
      return state < 0 ? [] : { channel, state };
    });
    const [first] = stuck.sort(
      (a, b) => Number(isPortChannel(b.channel)) - Number(isPortChannel(a.channel)) || a.state - b.state,
    );
    return first && this.deadlock(first.state, [first.channel]);
  }

  private portMoves(state: Uint8Array): Move[] {
    return this.ports.flatMap((port): Move[] => {
      const [request, acknowledge] = [state[port.request], state[port.acknowledge]];
      if (port.direction === "output") return request === acknowledge ? [] : [[port.acknowledge, request]];
      const mustWait = (group: readonly ChannelWires[]): boolean =>
        group.includes(port) && isIdle(port, state) && group.some((other) => !isIdle(other, state));
      return request !== acknowledge || this.exclusive.some(mustWait) ? [] : [[port.request, request ^ 1]];
    });
  }

  private dataMoves(state: Uint8Array): Move[] {
    return [...this.variedData].flatMap(([{ protocol, request, acknowledge }, groups]) =>
      isOffering(protocol, state[request], state[acknowledge])
        ? []
        : groups.map(([net, ...along]): Move => [net, state[net] ^ 1, along]),
    );
  }

  private findUnknown(state: Uint8Array): Flaw | undefined {
    const { netlist, slow } = this.model;
    const net = slow.find((each) => state[each] > HIGH && hazardousNets(netlist).has(each));
    if (net === undefined) return undefined;
    const name = netPath(netlist, net);
    const problem = `"${name}" is unknown (X). ${explainUnknown(netlist, state, [net])}`;
    return { kind: "unknown", name, problem, location: netlist.cells.source[netlist.driver[net]] };
  }

  private findHazard(excited: readonly Move[], [fired, value]: Move, next: Uint8Array): Flaw | undefined {
    const { model } = this;
    const { netlist } = model;
    const disabled = excited.find(
      ([net, to]) => net !== fired && hazardousNets(netlist).has(net) && model.target(next, net) !== to,
    );
    if (!disabled) return undefined;
    const [name, cell] = [netPath(netlist, disabled[0]), netlist.driver[disabled[0]]];
    const problem = `the ${netlist.kindNameOf(cell)} that drives "${name}" was about to ${disabled[1] === HIGH ? "rise" : "fall"}, and was disabled when "${netPath(netlist, fired)}" ${value === HIGH ? "rose" : "fell"}`;
    return { kind: "hazard", name, problem, location: netlist.cells.source[cell] };
  }

  private findChannelFlaw(state: Uint8Array, next: Uint8Array): Flaw | undefined {
    const { netlist } = this.model;
    for (const { name, protocol, request, acknowledge, data, source: location } of channelsOf(netlist)) {
      const [requestMoved, acknowledgeMoved] = [
        next[request] !== state[request],
        next[acknowledge] !== state[acknowledge],
      ];
      const wasLevel = state[request] === state[acknowledge];
      if (requestMoved !== acknowledgeMoved && requestMoved !== wasLevel) {
        const fault = requestMoved
          ? describeOutOfTurn(protocol, "request", next[request])
          : describeOutOfTurn(protocol, "acknowledge", next[acknowledge]);
        return { kind: "protocol", name, problem: `on channel "${name}", ${fault}`, location };
      }
      if (acknowledgeMoved || !isOffering(protocol, state[request], state[acknowledge])) continue;
      const changed = data.find((net) => next[net] !== state[net]);
      if (changed === undefined) continue;
      const problem = `on channel "${name}", its data, at "${netPath(netlist, changed)}", changed before the acknowledge`;
      return { kind: "bundling", name, problem, location };
    }
    return undefined;
  }

  private deadlock(number: number, stuck: readonly ChannelWires[]): Outcome {
    const { netlist } = this.model;
    const path = this.graph.pathTo(number);
    const states = channelsOf(netlist).map((channel) => {
      const offers = path.map((state) =>
        isOffering(channel.protocol, state[channel.request], state[channel.acknowledge]),
      );
      const tokens = offers.filter((isOffered, step) => isOffered && !offers[step - 1]).length;
      return { channel, tokens };
    });
    const [{ name, source: location }] = stuck;
    const waits = describeWaits(netlist, path.at(-1)!, states, stuck);
    const flaw: Flaw = {
      kind: "deadlock",
      name,
      problem: `"${name}" can never finish a handshake.${waits}`,
      location,
    };
    return { states: this.graph.count, isComplete: true, flaw, path, silent: [] };
  }
}
