import {
  channelsGoing,
  channelsOf,
  type ChannelWires,
  isIdle,
  isOffered,
  isPortChannel,
  portChannels,
} from "../../netlist/handshakes/channels.js";
import { HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import { explainDeadlock } from "../handshakes/deadlock.js";
import { Random } from "../random.js";
import { findFlawAtReset, findFlawInMove, type Flaw, type Move } from "./flaws.js";
import type { GateModel } from "./gate-model.js";
import { StateGraph } from "./state-graph.js";

interface Outcome {
  readonly states: number;
  /** Every state was looked at, or a flaw was found. */
  readonly isComplete: boolean;
  readonly flaw?: Flaw;
  /** The states from the reset to the flaw. */
  readonly path: readonly Uint8Array[];
  /** A dive found it, so there may be a shorter way. */
  readonly isRoundabout?: boolean;
  /** The outputs that never request. */
  readonly silent: readonly string[];
}

/**
 * A dead state lies at the end of every order that leads to it, so breadth first meets it last. Once a search is too
 * large to be quick, it also follows one random order a long way, after every so many states.
 */
const DIVES = { every: 5000, steps: 2000 };

/** How long a stuck circuit is left to come to rest before it is described, in turns for each of its gates. */
const ROUNDS_TO_REST = 200;

/** Searches breadth first through every order in which the gates and the surroundings can move. */
export class Explorer {
  private readonly graph: StateGraph;
  private readonly random: Random = new Random(1);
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

  run(first: Uint8Array, mostStates: number, onProgress?: (states: number) => void): Outcome {
    const { graph, model, ports } = this;
    const [state, next] = [new Uint8Array(model.size), new Uint8Array(model.size)];
    const silent = new Set(ports);
    graph.add(first, -1);
    const atReset = findFlawAtReset(model, first);
    if (atReset) return this.failure(atReset, [first]);
    for (let number = 0; number < graph.count; number++) {
      if (graph.count > mostStates) return { states: mostStates, isComplete: false, path: [], silent: [] };
      graph.read(number, state);
      const [excited, handshakes] = [this.gateMoves(state), this.portMoves(state)];
      if (excited.length + handshakes.length === 0) return this.deadEnd(graph.pathTo(number));
      for (const port of silent) if (!isIdle(port, state)) silent.delete(port);
      for (const move of [...excited, ...handshakes, ...this.dataMoves(state)]) {
        const flaw = findFlawInMove(model, state, excited, move, this.after(state, move, next));
        if (flaw) return this.failure(flaw, [...graph.pathTo(number), next]);
        graph.add(next, number);
      }
      if (number === 0 || number % DIVES.every > 0) continue;
      onProgress?.(graph.count);
      const found = this.dive(graph.pathTo(number));
      if (found) return { ...found, isRoundabout: true };
    }
    const outputs = channelsGoing(model.netlist, "output");
    if (outputs.length > 0 && outputs.every((port) => silent.has(port))) return this.deadlock([first], outputs);
    const names = [...silent].map(({ name }) => name);
    return this.findStuckChannel() ?? { states: graph.count, isComplete: true, path: [], silent: names };
  }

  /** It makes only moves that the search would, so it can bring a failure forward but never change a verdict. */
  private dive(path: Uint8Array[]): Outcome | undefined {
    for (let step = 0; step < DIVES.steps; step++) {
      const state = path.at(-1)!;
      const [excited, handshakes] = [this.gateMoves(state), this.portMoves(state)];
      if (excited.length + handshakes.length === 0) return this.deadEnd(path);
      // Data is free to change most of the time, and would take most of the steps.
      const moves = [...excited, ...handshakes, ...(this.random.chance(0.25) ? this.dataMoves(state) : [])];
      const move = moves[this.random.below(moves.length)];
      path.push(this.after(state, move));
      const flaw = findFlawInMove(this.model, state, excited, move, path.at(-1)!);
      if (flaw) return this.failure(flaw, path);
    }
    return undefined;
  }

  private after(state: Uint8Array, [net, value, along = []]: Move, next = new Uint8Array(state.length)): Uint8Array {
    next.set(state);
    for (const each of [net, ...along]) this.model.fire(next, each, value);
    return next;
  }

  private gateMoves(state: Uint8Array): Move[] {
    const { model } = this;
    const moves: Move[] = [];
    for (const net of model.slow) {
      const target = model.target(state, net);
      if (target !== state[net]) moves.push([net, target]);
    }
    return moves;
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
    return first && this.deadlock(graph.pathTo(first.state), [first.channel]);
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
    return [...this.variedData].flatMap(([channel, groups]) =>
      isOffered(channel, state) ? [] : groups.map(([net, ...along]): Move => [net, state[net] ^ 1, along]),
    );
  }

  private failure(flaw: Flaw, path: readonly Uint8Array[]): Outcome {
    return { states: this.graph.count, isComplete: true, flaw, path, silent: [] };
  }

  private deadEnd(path: readonly Uint8Array[]): Outcome {
    const busy = this.ports.filter((port) => !isIdle(port, path.at(-1)!));
    return this.deadlock(path, busy.length > 0 ? busy : this.ports);
  }

  /** A channel may be doomed long before the gates stop, and who waits for whom shows only then. */
  private runOn(path: readonly Uint8Array[]): Uint8Array[] {
    const { model } = this;
    const states = [...path];
    for (let round = 0, length = 0; round < ROUNDS_TO_REST && states.length > length; round++) {
      length = states.length;
      const next = states.at(-1)!.slice();
      for (const [net] of this.gateMoves(next)) model.fire(next, net, model.target(next, net));
      const handshakes = this.portMoves(next);
      if (handshakes.length > 0) this.after(next, handshakes[round % handshakes.length], next);
      if (next.some((value, net) => value !== states.at(-1)![net])) states.push(next);
    }
    return states;
  }

  private deadlock(path: readonly Uint8Array[], stuck: readonly ChannelWires[]): Outcome {
    const { netlist } = this.model;
    const states = this.runOn(path);
    const counts = channelsOf(netlist).map((channel) => {
      const offers = states.map((state) => isOffered(channel, state));
      return { channel, tokens: offers.filter((offered, step) => offered && !offers[step - 1]).length };
    });
    const stop = { netlist, values: states.at(-1)!, counts, wanted: stuck, isTestWilling: true };
    const { cause, details, location } = explainDeadlock(stop);
    const [{ name }] = stuck;
    const problem = `${cause ? `${cause}, so ` : ""}"${name}" can never finish a handshake.${details}`;
    return this.failure({ kind: "deadlock", name, problem, location }, path);
  }
}
