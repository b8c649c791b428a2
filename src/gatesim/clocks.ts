import { LatchworkError } from "../netlist/errors.js";
import type { Logic, Net } from "../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../netlist/netlist.js";
import { findUnknownOption, suggestNames } from "../netlist/spelling.js";
import { formatTime, type Time, toPicoseconds } from "../netlist/time.js";

export interface ClockWaveform {
  readonly period?: Time;
  /** When in the period it rises. The default is half way. */
  readonly rise?: Time;
  /** The percentage of the period for which it is high. The default is 50. */
  readonly duty?: number;
}

/** `"manual"` leaves a clock for the test to `set`. */
export type ClockSettings = Readonly<Record<string, ClockWaveform | "manual">>;

export interface Clock {
  readonly name: string;
  readonly net: Net;
  readonly period: number;
  readonly rise: number;
  readonly high: number;
}

/** One cycle of clocks that share a period. */
export interface CyclePlan {
  readonly period: number;
  readonly clocks: readonly Clock[];
  /** Each edge's time from the start of the cycle, and every clock's level after it. */
  readonly edges: readonly { readonly offset: number; readonly levels: readonly Logic[] }[];
  /** The outputs are sampled after this many edges. */
  readonly edgesBeforeSample: number;
  readonly sampleOffset: number;
}

export const clockPorts = oncePerNetlist((netlist: Netlist) =>
  netlist.portSignals.filter((port) => port.control === "clock"),
);

/** `%` is slow beyond 32 bits. The quotient may be rounded up to a whole number, which the last step mends. */
function modulo(value: number, period: number): number {
  const rest = value - Math.floor(value / period) * period;
  return rest < 0 ? rest + period : rest;
}

export function levelAt(clock: Clock, time: number): Logic {
  return modulo(time - clock.rise, clock.period) < clock.high ? 1 : 0;
}

/** The first rising edge later than `time`. */
export function nextRise(clock: Clock, time: number): number {
  return time + clock.period - modulo(time - clock.rise, clock.period);
}

function nextEdge(clock: Clock, time: number): number {
  return nextRise(clock, time) - (levelAt(clock, time) ? clock.period - clock.high : 0);
}

function makeClock(name: string, net: Net, waveform: ClockWaveform, defaultPeriod: number): Clock {
  const unknown = findUnknownOption(waveform, ["period", "rise", "duty"]);
  if (unknown) throw new LatchworkError(`clock "${name}" has an ${unknown[0]}`, unknown[1]);
  const period = toPicoseconds(waveform.period ?? defaultPeriod);
  const { duty = 50 } = waveform;
  const high = Math.floor((period * duty) / 100);
  if (!(high >= 1 && high < period)) {
    throw new LatchworkError(
      `clock "${name}" cannot be high for ${duty}% of ${formatTime(period)}`,
      "It must be high and low for at least 1 ps each.",
    );
  }
  return { name, net, period, high, rise: toPicoseconds(waveform.rise ?? Math.ceil(period / 2)) % period };
}

/** The clocks that run by themselves. The first is the one whose periods count as cycles. */
export class Clocks {
  readonly running: readonly Clock[];
  readonly period: number;
  private plan: { phase: number; plan: CyclePlan } | undefined;

  constructor(netlist: Netlist, settings: ClockSettings, defaultPeriod: number) {
    if (netlist.clockDoubt) throw netlist.clockDoubt;
    const ports = clockPorts(netlist);
    const names = ports.map((port) => port.name);
    const stranger = Object.keys(settings).find((name) => !names.includes(name));
    if (stranger !== undefined)
      throw new LatchworkError(`${netlist.name} has no clock "${stranger}"`, suggestNames(stranger, names, "clocks"));
    if (defaultPeriod < 2) throw new LatchworkError("the period must be at least 2 ps");
    this.running = ports.flatMap(({ name, nets }) => {
      const waveform = Object.hasOwn(settings, name) ? settings[name] : {};
      return waveform === "manual" ? [] : [makeClock(name, nets[0], waveform, defaultPeriod)];
    });
    this.period = this.running.at(0)?.period ?? defaultPeriod;
  }

  find(name: string): Clock {
    const clock = this.running.find((each) => each.name === name);
    if (clock) return clock;
    throw new LatchworkError(
      `no clock "${name}" is running`,
      suggestNames(
        name,
        this.running.map((each) => each.name),
        "running clocks",
      ),
    );
  }

  /** The first edge of any clock later than `time`. */
  nextEdge(time: number): number {
    let next = Infinity;
    for (const clock of this.running) next = Math.min(next, nextEdge(clock, time));
    return next;
  }

  /** When a cycle that starts at `time` samples its outputs: just before the first clock rises, or else at its end. */
  sampleTime(time: number): number {
    return this.running.length > 0 ? nextRise(this.running[0], time) : time + this.period;
  }

  /** The cycle that starts at `time`, unless the periods differ. */
  planFrom(time: number): CyclePlan | undefined {
    const { period, running: clocks } = this;
    const phase = modulo(time, period);
    if (this.plan?.phase === phase) return this.plan.plan;
    if (clocks.some((clock) => clock.period !== period)) return undefined;
    const edges: CyclePlan["edges"][number][] = [];
    for (let edge = this.nextEdge(phase); edge <= phase + period; edge = this.nextEdge(edge)) {
      edges.push({ offset: edge - phase, levels: clocks.map((clock) => levelAt(clock, edge)) });
    }
    const sampleOffset = this.sampleTime(phase) - phase;
    const edgesBeforeSample = edges.filter((edge) => edge.offset < sampleOffset).length;
    this.plan = { phase, plan: { period, clocks, edges, edgesBeforeSample, sampleOffset } };
    return this.plan.plan;
  }
}
