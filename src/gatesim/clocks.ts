import { LatchworkError } from "../netlist/errors.js";
import type { Logic, Net } from "../netlist/logic.js";
import type { Netlist } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { checkTimeRange, formatTime, type Time, toPicoseconds } from "../netlist/time.js";
import { checkedTimes, type ClockingOptions, type ClockTimes, runningClocks } from "../netlist/waveform.js";
import { Random } from "./random.js";

interface Clock extends ClockTimes {
  readonly name: string;
  readonly net: Net;
  /** How late the edge that is due at a time comes. */
  readonly lateness?: (due: number) => number;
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

/** `%` is slow beyond 32 bits. The quotient may be rounded up to a whole number, which the last step mends. */
function modulo(value: number, period: number): number {
  const rest = value - Math.floor(value / period) * period;
  return rest < 0 ? rest + period : rest;
}

const isDueHigh = (clock: Clock, time: number): boolean => modulo(time - clock.rise, clock.period) < clock.high;

/** When the first rise later than `time` is due. */
function nextRise(clock: Clock, time: number): number {
  return time + clock.period - modulo(time - clock.rise, clock.period);
}

function nextDue(clock: Clock, time: number): number {
  return nextRise(clock, time) - (isDueHigh(clock, time) ? clock.period - clock.high : 0);
}

/** When the last edge that was due by `time` comes. */
function lastEdge(clock: Clock, time: number): number {
  const due = nextDue(clock, time) - (isDueHigh(clock, time) ? clock.high : clock.period - clock.high);
  return due + clock.lateness!(due);
}

export function levelAt(clock: Clock, time: number): Logic {
  return Number(isDueHigh(clock, time) !== (clock.lateness !== undefined && lastEdge(clock, time) > time));
}

function nextEdge(clock: Clock, time: number): number {
  const due = nextDue(clock, time);
  if (!clock.lateness) return due;
  return lastEdge(clock, time) > time ? lastEdge(clock, time) : due + clock.lateness(due);
}

/** A function of the edge's time alone, so that it does not matter how a test steps through the run. */
function jittering(name: string, { period, high }: ClockTimes, jitter: number, seed: number): Clock["lateness"] {
  if (jitter === 0) return undefined;
  if (jitter >= Math.min(high, period - high))
    throw new LatchworkError(
      `a jitter of ${formatTime(jitter)} would swallow the pulses of clock "${name}"`,
      "It must be less than the high time and the low time.",
    );
  return (due) => (due <= 0 ? 0 : new Random((seed ^ due ^ Math.floor(due / 2 ** 32)) >>> 0 || 1).below(jitter + 1));
}

interface ClockOptions extends ClockingOptions {
  readonly jitter?: Time;
  readonly seed?: number;
}

/** The clocks that run by themselves. The first is the one whose periods count as cycles. */
export class Clocks {
  readonly running: readonly Clock[];
  readonly period: number;
  private plan: { phase: number; plan: CyclePlan } | undefined;

  constructor(netlist: Netlist, options: ClockOptions, defaultPeriod: number) {
    const random = new Random(options.seed ?? 1);
    this.running = runningClocks(netlist, options).map(({ port: { name, nets }, waveform }) => {
      const times = checkedTimes(name, waveform, defaultPeriod);
      const lateness = jittering(name, times, toPicoseconds(options.jitter ?? 0), random.word());
      return { name, net: nets[0], period: times.period, high: times.high, rise: times.rise % times.period, lateness };
    });
    this.period = this.running.at(0)?.period ?? toPicoseconds(options.period ?? defaultPeriod);
  }

  /** The time from `time` until a clock has risen `count` times and starts a cycle, as the odd part and whole cycles. */
  spanOf(count: number, name: string, time: number): { odd: number; cycles: number } {
    const clock = this.named(name);
    const end = (Math.ceil(nextRise(clock, time) / clock.period) + count - 1) * clock.period;
    const span = count === 0 ? 0 : checkTimeRange(end) - time;
    return { odd: span % this.period, cycles: Math.floor(span / this.period) };
  }

  /** The first moment after `time` at which any clock starts a cycle, and those that do. */
  nextStart(time: number): { time: number; names: string[] } {
    const starts = this.running.map(({ period }) => time + period - modulo(time, period));
    const first = Math.min(...starts);
    return { time: first, names: this.running.filter((_, at) => starts[at] === first).map(({ name }) => name) };
  }

  private named(name: string): Clock {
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

  /** The cycle that starts at `time`, unless the periods differ or the edges jitter. */
  planFrom(time: number): CyclePlan | undefined {
    const { period, running: clocks } = this;
    const phase = modulo(time, period);
    if (this.plan?.phase === phase) return this.plan.plan;
    if (clocks.some((clock) => clock.period !== period || clock.lateness)) return undefined;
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
