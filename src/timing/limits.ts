// How far the period, the skew and the pulse width can go. Each is a search over whole picoseconds.
import type { Analysis, Bound } from "./analysis.js";
import type { TimeRange } from "./classical.js";
import { type Scenario, TOLERANCE } from "./schedule.js";

/** The search gives up at about a second. */
const LONGEST = 2 ** 40;

/** The last value that passes, going from one that does to one that does not. */
export function bisect(good: number, bad: number, passes: (value: number) => boolean): number {
  while (Math.abs(good - bad) > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (passes(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

/** The first of `start`, twice that and so on that is `wanted`. */
function doubleUntil(start: number, wanted: (value: number) => boolean): number | undefined {
  for (let value = start; value <= LONGEST; value *= 2) if (wanted(value)) return value;
  return undefined;
}

export class Limits {
  constructor(private readonly analysis: Analysis) {}

  /** 1 if a slower clock helps a bound, -1 if it harms it, and 0 if it does neither. */
  trendOf(margin: Bound["margin"]): number {
    const { analysis } = this;
    const [usual, slow] = [1, 1024].map((factor) =>
      margin(analysis.schedule({ period: factor * analysis.declaredPeriod, skew: 0 })),
    );
    return Math.abs(slow - usual) <= 2 ? 0 : Math.sign(slow - usual);
  }

  /** The bounds that a slower clock cannot meet are left out: they are races, and are reported as such. */
  minPeriod(skew: number, ignoresPorts: boolean = false): number | undefined {
    const bounds = this.analysis.bounds.filter(
      (bound) => this.trendOf(bound.margin) > 0 && !(ignoresPorts && bound.touchesPort),
    );
    const passes = (period: number): boolean => this.passes({ period, skew, ignoresPorts }, bounds);
    if (!bounds.some((bound) => bound.isCheck)) return undefined;
    const good = doubleUntil(Math.ceil(this.analysis.declaredPeriod), passes);
    return good && bisect(good, 1, passes);
  }

  /** A pulse that grows with the period may become too wide. */
  maxPeriod(skew: number, minPeriod: number): number | undefined {
    const bounds = this.analysis.bounds.filter((bound) => this.trendOf(bound.margin) < 0);
    const passes = (period: number): boolean => this.leastMargin({ period, skew }, bounds) >= -TOLERANCE;
    const bad =
      bounds.length > 0 && passes(minPeriod) ? doubleUntil(minPeriod, (period) => !passes(period)) : undefined;
    return bad && bisect(minPeriod, bad, passes);
  }

  maxSkew(period: number): number | undefined {
    const passes = (skew: number): boolean => this.passes({ period, skew });
    const bad = passes(0) ? doubleUntil(Math.ceil(period), (skew) => !passes(skew)) : undefined;
    return bad && bisect(0, bad, passes);
  }

  /** How long the first clock may be high. The least margin is concave in that, so those that pass lie together. */
  pulseWidths(period: number, skew: number): TimeRange | undefined {
    const { analysis } = this;
    const declared = analysis.schedule({ period, skew }).times[analysis.firstClock].high;
    const scenario = (width: number): Scenario => ({ period, skew, extraWidth: width - declared });
    const passes = (width: number): boolean => this.passes(scenario(width));
    const margin = (width: number): number =>
      Math.min(this.leastMargin(scenario(width)), analysis.borrowing.solve(analysis.schedule(scenario(width))));
    const last = Math.ceil(period);
    const inside = passes(Math.round(declared))
      ? Math.round(declared)
      : bisect(1, last, (width) => margin(width) > margin(width - 1));
    return passes(inside) ? { min: bisect(inside, 0, passes), max: bisect(inside, last, passes) } : undefined;
  }

  private leastMargin(scenario: Scenario, bounds: readonly Bound[] = this.analysis.bounds): number {
    const schedule = this.analysis.schedule(scenario);
    return bounds.reduce((least, bound) => Math.min(least, bound.margin(schedule)), Infinity);
  }

  passes(scenario: Scenario, bounds?: readonly Bound[]): boolean {
    const { analysis } = this;
    return (
      this.leastMargin(scenario, bounds) >= -TOLERANCE &&
      analysis.borrowing.solve(analysis.schedule(scenario)) >= -TOLERANCE
    );
  }
}
