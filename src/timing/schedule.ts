import type { ClockDefinition, Derivation } from "../netlist/constraints.js";
import { HIGH, type Logic } from "../netlist/logic.js";
import type { ClockTimes } from "../netlist/waveform.js";

/** Twice a clock's number, plus 1 for its rise. */
export type ClockEdge = number;
export const NO_EDGE = -1;
export const edgeOf = (clock: number, edge: Logic): ClockEdge => 2 * clock + edge;

/** Sums of delays are not exact, so anything within this many picoseconds of 0 counts as 0. */
export const TOLERANCE = 1e-4;

/** One way of running the clocks. */
export interface Scenario {
  /** The first clock's; the others keep their ratios to it. */
  readonly period: number;
  readonly skew: number;
  /** How much longer than declared the first clock is high; the others change by the same share of their periods. */
  readonly extraWidth?: number;
  readonly ignoresPorts?: boolean;
}

/** Two edges, each in some cycle of its clock. */
export interface EdgePair {
  readonly launch: ClockEdge;
  readonly launchCycle: number;
  readonly capture: ClockEdge;
  readonly captureCycle: number;
}

function derive(
  master: ClockTimes,
  { edges, shifts = [0, 0, 0], multiplyBy = 1, duty, isInverted }: Derivation,
): ClockTimes {
  const [rise, fall, again] = edges.map(
    (edge, at) =>
      (master.rise + Math.floor((edge - 1) / 2) * master.period + (edge % 2 ? 0 : master.high)) / multiplyBy +
      shifts[at],
  );
  const period = again - rise;
  const high = duty === undefined ? fall - rise : (period * duty) / 100;
  return isInverted ? { period, rise: rise + high, high: period - high } : { period, rise, high };
}

/** When each edge comes. */
export class Schedule {
  readonly times: readonly ClockTimes[];

  constructor(
    clocks: readonly ClockDefinition[],
    readonly scenario: Scenario,
  ) {
    const { period, extraWidth = 0 } = scenario;
    const scale = period / declaredPeriod(clocks);
    const known = new Map<ClockDefinition, ClockTimes>();
    const timesOf = (clock: ClockDefinition): ClockTimes => {
      if (!known.has(clock)) {
        const own = clock.timesAt?.(scale);
        known.set(
          clock,
          own
            ? { ...own, high: own.high + (extraWidth * own.period) / period }
            : derive(timesOf(clock.derivation!.master!), clock.derivation!),
        );
      }
      return known.get(clock)!;
    };
    this.times = clocks.map(timesOf);
  }

  timeOf(edge: ClockEdge, cycle: number): number {
    if (edge === NO_EDGE) return 0;
    const { period, rise, high } = this.times[edge >> 1];
    return rise + cycle * period + ((edge & 1) === HIGH ? 0 : high);
  }

  separation({ launch, launchCycle, capture, captureCycle }: EdgePair): number {
    return this.timeOf(capture, captureCycle) - this.timeOf(launch, launchCycle);
  }
}

export function declaredPeriod(clocks: readonly ClockDefinition[]): number {
  return clocks.find((clock) => clock.timesAt)!.timesAt!(1).period;
}
