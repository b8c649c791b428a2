import { formatLocation, listSome, plural, withCommas } from "../netlist/errors.js";
import { formatTime } from "../netlist/time.js";
import type { ClassicalBounds, TimeRange } from "../timing/classical.js";
import type { ClockSummary, PathStep, TimingPath, TimingReport } from "../timing/report-types.js";
import { table } from "./text.js";

export const MOST_LISTED = 10;

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const range = ({ min, max }: TimeRange): string =>
  min === max ? formatTime(min) : `${formatTime(min)} to ${formatTime(max)}`;
const widths = (allowed: TimeRange): string =>
  allowed.min > allowed.max ? `none: ${formatTime(allowed.min)} is above ${formatTime(allowed.max)}` : range(allowed);
export const rate = (period: number): string => `${formatTime(period)} (${Number((1e6 / period).toPrecision(4))} MHz)`;
const row = (title: string, value: number | null, show: (time: number) => string = formatTime): string[][] =>
  value === null ? [] : [[title, show(value)]];

function describeClock({ name, period, rise, fall, master, latency }: ClockSummary): string[] {
  const notes = [master && `from ${master}`, latency && latency.max > 0 && `latency ${range(latency)}`].filter(Boolean);
  return [
    `Clock ${name}`,
    [`${formatTime(period)}, high from ${formatTime(rise)} to ${formatTime(fall)}`, ...notes].join("; "),
  ];
}

function describeLimits(report: TimingReport, period: number): string[] {
  const { minPeriod, minRegisterPeriod, maxSkew, pulseWidthRange, clocks } = report;
  const hasRace = report.violations.some(({ isRace }) => isRace);
  const atThisPeriod = [
    ["Greatest skew", maxSkew === null ? "none: it fails without any" : formatTime(maxSkew)],
    [
      clocks.length > 1 ? `Pulse width of ${clocks[0].name}, all duties moving` : "Pulse width",
      pulseWidthRange ? range(pulseWidthRange) : "none passes",
    ],
  ];
  return table([
    ["Minimum period", minPeriod === null ? "none found" : `${rate(minPeriod)}${hasRace ? ", races apart" : ""}`],
    ...(report.limitedBy === null ? [] : [["  set by", report.limitedBy]]),
    ...row("  without the ports' paths", minRegisterPeriod === minPeriod ? null : minRegisterPeriod, rate),
    ...row("Maximum period", report.maxPeriod, (time) => `${formatTime(time)}, beyond which the pulse is too wide`),
    ["", ""],
    [`At ${formatTime(period)}${report.skew > 0 ? ` with ${formatTime(report.skew)} of skew` : ""}:`, ""],
    ...[
      ...clocks.slice(0, MOST_LISTED).map(describeClock),
      ...row("Worst setup margin", report.worstSetupMargin),
      ...row("Worst hold slack", report.worstHoldSlack),
      ...row("Worst pulse width slack", report.worstWidthSlack),
      ...(clocks.length > 0 ? atThisPeriod : []),
    ].map(([title, value]) => [`  ${title}`, value]),
  ]);
}

function describeSteps(steps: readonly PathStep[]): string[] {
  const rows = steps.map(({ name, type, edge, delay, time, borrow, location }) => [
    withCommas(delay),
    withCommas(time),
    edge,
    `${name}${borrow ? ` (borrows ${formatTime(borrow)})` : ""}`,
    type,
    location ? formatLocation(location) : "",
  ]);
  return indented(table([["delay", "ps", "edge", "pin or net", "cell", "source"], ...rows]));
}

/** `pathCount` is how many of the worst have their data's path shown. */
function describeBundling({ bundling }: TimingReport, pathCount: number): string[] {
  const timed = bundling.filter(({ margin }) => margin !== null);
  if (timed.length === 0) return [];
  const rows = timed
    .slice(0, Math.max(MOST_LISTED, pathCount))
    .map(({ name, from, data, control, margin }) => [...[margin!, data!, control!].map(formatTime), name, from]);
  return [
    "",
    `Bundling margins${timed.length > rows.length ? `, the worst ${rows.length}; --json lists them all` : ""}:`,
    ...indented(table([["margin", "data", "control", "channel, pin or gate", "counted from"], ...rows])),
    ...timed
      .slice(0, pathCount)
      .flatMap(({ name, steps }) => ["", `The data's path to ${name}:`, ...describeSteps(steps)]),
  ];
}

function describePath(
  title: string,
  { check, to, launch, capture, arrival, required, margin, steps }: TimingPath,
): string[] {
  const verdict = margin < 0 ? `misses by ${formatTime(-margin)}` : `${formatTime(margin)} to spare`;
  return [
    "",
    `${title}: ${check} at ${to}${launch && capture ? `, from ${launch} to ${capture}` : ""}`,
    ...describeSteps(steps),
    `  Arrives at ${formatTime(arrival)}, needed ${check === "setup" || check === "recovery" ? "by" : "no sooner than"} ${formatTime(required)}: ${verdict}`,
  ];
}

function describeBorrowing({ endpoints }: TimingReport): string[] {
  const borrowers = endpoints.filter(({ borrow }) => borrow > 0).sort((a, b) => b.borrow - a.borrow);
  const rows = borrowers
    .slice(0, MOST_LISTED)
    .map(({ name, borrow, setupMargin }) => [
      name,
      `borrows ${formatTime(borrow)}`,
      setupMargin! < 0 ? `and misses by ${formatTime(-setupMargin!)}` : `and has ${formatTime(setupMargin!)} left`,
    ]);
  return rows.length === 0
    ? []
    : ["", `Time borrowing at ${plural(borrowers.length, "latch input")}:`, ...indented(table(rows))];
}

function describeBounds({ gateDelay, logicDelay, skew, cotten, hallinFlynn }: ClassicalBounds): string[] {
  return [
    "",
    `Classical bounds, for latch gates of ${range(gateDelay)}, logic of ${range(logicDelay)} and skew of ${formatTime(skew)}:`,
    ...indented(
      table([
        [
          "Cotten",
          `pulse width ${widths(cotten.pulseWidth)}; period at least ${formatTime(cotten.minPeriod)}, or ${formatTime(cotten.doubledPeriod)} for twice the least width`,
        ],
        [
          "Hallin and Flynn",
          `pulse width ${widths(hallinFlynn.pulseWidth)}; logic of at least ${formatTime(hallinFlynn.minLogicDelay)}`,
        ],
      ]),
    ),
  ];
}

/** One line for each reason, apart from what the constraints declare. */
export function describeUnconstrained({ unconstrained }: TimingReport): string[] {
  const unmeant = unconstrained.filter(({ isDeclared }) => !isDeclared);
  return [...new Set(unmeant.map(({ reason }) => reason))].map((reason) => {
    const names = unmeant.filter((each) => each.reason === reason).map(({ name }) => name);
    return `${plural(names.length, "endpoint is", "endpoints are")} unconstrained (${reason}): ${listSome(names)}`;
  });
}

/** Without `pathCount`, only the path that sets the period and those that fail are shown. */
export function describeTiming(report: TimingReport, pathCount: number | undefined): string[] {
  const { name, passed, period, endpoints, unconstrained, violations, criticalPath, minPeriod, paths, classical } =
    report;
  const bundling = describeBundling(report, pathCount ?? Number((report.worstBundlingMargin ?? 0) < 0));
  if (period === null)
    return [
      `${name} ${passed ? "meets" : "fails"} its bundling constraints: ${withCommas(report.bundling.length)} checked, ${plural(violations.length, "violation")}, ${withCommas(unconstrained.length)} unconstrained`,
      ...bundling,
    ];
  const races = violations.filter(({ isRace }) => isRace).length;
  const verdict = passed
    ? "meets timing"
    : `has ${plural(violations.length, "violation")}${races > 0 ? ` (${plural(races, "race")} that no slower clock can cure)` : ""}`;
  const declared = unconstrained.filter(({ isDeclared }) => isDeclared).map((each) => each.name);
  const shown = paths.filter(
    ({ margin, to, check }) =>
      pathCount !== undefined || (margin < 0 && !(to === criticalPath?.to && check === criticalPath.check)),
  );
  return [
    `${name} ${verdict} at ${formatTime(period)}: ${plural(endpoints.length, "endpoint")}, ${withCommas(unconstrained.length)} unconstrained`,
    ...(declared.length > 0 ? [`Not timed, as was declared: ${listSome(declared)}`] : []),
    "",
    ...describeLimits(report, period),
    ...(classical ? describeBounds(classical) : []),
    ...describeBorrowing(report),
    ...(criticalPath ? describePath(`Critical path, at ${formatTime(minPeriod!)}`, criticalPath) : []),
    ...shown.flatMap((path) => describePath(`At ${formatTime(period)}`, path)),
    ...bundling,
  ];
}
