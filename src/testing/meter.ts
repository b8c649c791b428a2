import type { HandshakeListener } from "../gatesim/handshakes/monitor.js";
import type { Watcher } from "../gatesim/run.js";
import type { Simulator } from "../gatesim/simulator.js";
import { Cell } from "../netlist/cells.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import { channelsOf, declaredChannels, wiresKey } from "../netlist/handshakes/channels.js";
import { CONSTANT_NETS, HIGH, UNKNOWN } from "../netlist/logic.js";
import { pathIn } from "../netlist/names.js";
import { type Netlist, NO_CELL } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { formatTime } from "../netlist/time.js";

/** Picoseconds. */
export interface TimeSpread {
  readonly min: number;
  readonly mean: number;
  readonly max: number;
}

/** The traffic on one channel. Times are null until there is one to measure. */
export interface ChannelMeasure {
  readonly name: string;
  readonly tokens: number;
  /** From one request to the next. */
  readonly cycleTime: TimeSpread | null;
  /** From a request to its acknowledge. */
  readonly latency: TimeSpread | null;
}

/** An instance, with all those inside it. */
export interface ModuleMeasure {
  /** Its hierarchical name; empty for the top. */
  readonly name: string;
  readonly module: string;
  readonly cells: number;
  /** Changes between 0 and 1 at its cells' outputs. */
  readonly transitions: number;
  /** Changes at its cells' pins, inputs and outputs alike: each transition counts once for each load that it switches. */
  readonly energy: number;
}

interface ChannelTimes {
  readonly offered: number[];
  readonly waits: number[];
}

function spreadOf(times: readonly number[]): TimeSpread | null {
  if (times.length === 0) return null;
  let [min, total, max] = [Infinity, 0, -Infinity];
  for (const time of times) [min, total, max] = [Math.min(min, time), total + time, Math.max(max, time)];
  return { min, mean: Math.round(total / times.length), max };
}

class TransitionCounter implements Watcher {
  readonly nets: Int32Array;
  readonly counts: Float64Array;
  /** The last 0 or 1 on each net, so that a net which is unknown or floats in between still counts. */
  private readonly lastKnown: Uint8Array;

  constructor({ netLimit }: Netlist) {
    this.nets = Int32Array.from({ length: netLimit - CONSTANT_NETS }, (_, index) => CONSTANT_NETS + index);
    this.counts = new Float64Array(netLimit);
    this.lastKnown = new Uint8Array(netLimit).fill(UNKNOWN);
  }

  sample(_time: number, changed: Int32Array, values: Uint8Array): void {
    for (const net of changed) {
      if (values[net] > HIGH) continue;
      if (this.lastKnown[net] === (values[net] ^ 1)) this.counts[net]++;
      this.lastKnown[net] = values[net];
    }
  }
}

/** Measures a simulation from the moment that it is made. */
export class Meter {
  /** @internal */ private readonly counter: TransitionCounter;
  /** @internal By each of a channel's names. */ private readonly times: Map<string, ChannelTimes>;

  /** @internal */
  constructor(/** @internal */ private readonly sim: Simulator) {
    const { core, netlist } = sim;
    const byWires = new Map(
      channelsOf(netlist).map((channel): [string, ChannelTimes] => [wiresKey(channel), { offered: [], waits: [] }]),
    );
    this.times = new Map(declaredChannels(netlist).map((channel) => [channel.name, byWires.get(wiresKey(channel))!]));
    core.read([]);
    core.watch((this.counter = new TransitionCounter(netlist)));
    core.read([]);
    const listener: HandshakeListener = {
      offered: ({ name }, time) => this.timesOf(name).offered.push(time),
      taken: ({ name }, time) => {
        const { offered, waits } = this.timesOf(name);
        if (offered.length > 0) waits.push(time - offered.at(-1)!);
      },
    };
    core.bench?.monitor.listeners.push(listener);
  }

  /** Every channel, each under its outermost name. */
  channels(): ChannelMeasure[] {
    return channelsOf(this.sim.netlist).map(({ name }) => this.channel(name));
  }

  /** One channel, by any of its names. */
  channel(name: string): ChannelMeasure {
    const { offered, waits } = this.timesOf(name);
    const cycles = offered.slice(1).map((time, index) => time - offered[index]);
    return { name, tokens: offered.length, cycleTime: spreadOf(cycles), latency: spreadOf(waits) };
  }

  /** From each request on one channel to the request of the same number on another. It includes the wait to be taken in. */
  latency(from: string, to: string): TimeSpread {
    const spread = this.signedLatency(from, to);
    if (spread.min >= 0) return spread;
    throw new LatchworkError(
      `a token came on "${to}" ${formatTime(-spread.min)} before the one of the same number on "${from}"`,
      "Name the earlier channel first, and start to measure while no token is between the two.",
    );
  }

  /** @internal It is negative where `to` does not follow from `from`. */
  signedLatency(from: string, to: string): TimeSpread {
    const [start, end] = [this.timesOf(from).offered, this.timesOf(to).offered];
    if (end.length > 0 && end.length <= start.length) return spreadOf(end.map((time, index) => time - start[index]))!;
    throw new LatchworkError(
      `"${from}" has had ${plural(start.length, "token")} and "${to}" ${end.length}, so they cannot be paired`,
    );
  }

  /** Every instance, each before those inside it. The cells of a library count towards the module that holds them. */
  modules(): ModuleMeasure[] {
    const { netlist, core } = this.sim;
    const { scopes, cells, driver } = netlist;
    const { counts } = this.counter;
    core.read([]);
    const totals = scopes.map(() => ({ cells: 0, transitions: 0, energy: 0 }));
    const add = (scope: number, pins: Iterable<number>, isOutput: (net: number) => boolean): void => {
      totals[scope].cells++;
      for (const net of pins) {
        totals[scope].energy += counts[net];
        if (isOutput(net)) totals[scope].transitions += counts[net];
      }
    };
    for (let cell = 0; cell < netlist.cellCount; cell++) {
      if (scopes[cells.scope[cell]].libraryCell || cells.kind[cell] === Cell.assertion) continue;
      add(cells.scope[cell], [...netlist.inputsOf(cell), ...netlist.outputsOf(cell)], (net) => driver[net] === cell);
    }
    scopes.forEach(({ pins }, scope) => {
      if (pins) add(scope, pins, (net) => driver[net] !== NO_CELL && cells.scope[driver[net]] === scope);
    });
    for (let scope = scopes.length - 1; scope > 0; scope--)
      for (const key of ["cells", "transitions", "energy"] as const)
        totals[scopes[scope].parent][key] += totals[scope][key];
    return scopes.flatMap(({ name, moduleName, parent, libraryCell }, scope) =>
      libraryCell
        ? []
        : { name: scope === 0 ? "" : pathIn(scopes, parent, name), module: moduleName, ...totals[scope] },
    );
  }

  /** @internal */
  private timesOf(name: string): ChannelTimes {
    const times = this.times.get(name);
    if (times) return times;
    throw new LatchworkError(
      `${this.sim.netlist.name} has no channel "${name}"`,
      suggestNames(name, this.times.keys(), "channels"),
    );
  }
}

/** Starts to measure cycle times, latencies and switching. Call it after the reset. */
export function measure(sim: Simulator): Meter {
  return new Meter(sim);
}
