import type { Analysis } from "../../timing/analysis.js";
import { bisect, Limits } from "../../timing/limits.js";
import type { TimingReport } from "../../timing/report-types.js";
import type { PassMap, TimingData } from "../data.js";
import { roundStep } from "../scales.js";

const [COLUMNS, ROWS] = [60, 24];
/** A design with no logic has a minimum period of a few picoseconds, which says nothing. */
const SHORTEST_MAPPED = 20;

function multiplesOver(from: number, to: number, most: number): number[] {
  const step = Math.max(1, roundStep((to - from) / most));
  const [first, last] = [Math.ceil(from / step), Math.ceil(to / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

/** Which periods and skews meet every check. It reaches well to each side of the limits. */
export function gatherPassMap(analysis: Analysis, { minPeriod, period, skew }: TimingReport): PassMap | null {
  if (minPeriod === null || period === null || minPeriod < SHORTEST_MAPPED) return null;
  const limits = new Limits(analysis);
  // A period far above the limit would squeeze the edge of the region into one column.
  const longest = Math.max(1.6 * minPeriod, period <= 4 * minPeriod ? 1.1 * period : 0);
  const periods = multiplesOver(0.7 * minPeriod, longest, COLUMNS);
  const greatest = Math.max(skew, ...[minPeriod, 1.25 * minPeriod, longest].map((each) => limits.maxSkew(each) ?? 0));
  const skews = multiplesOver(0, Math.max(1.3 * greatest, minPeriod / 20), ROWS);
  const passing = periods.map(
    (each) => 1 + bisect(-1, skews.length, (row) => limits.passes({ period: each, skew: skews[row] })),
  );
  return { periods, skews, passing };
}

/** At the minimum period there is no room for skew, so it is then taken at one a quarter longer. */
export function gatherMaxSkew(analysis: Analysis, report: TimingReport): TimingData["maxSkew"] {
  if (report.period === null || report.clocks.length === 0) return null;
  const period = report.period === report.minPeriod ? Math.round(1.25 * report.period) : report.period;
  const skew = new Limits(analysis).maxSkew(period);
  return skew === undefined ? null : { skew, period };
}
