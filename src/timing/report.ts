import { nodeOf } from "../netlist/arcs/graph.js";
import { generalSkew } from "../netlist/arcs/skew.js";
import { LatchworkError, listSome, plural } from "../netlist/errors.js";
import { USUAL_PERIOD } from "../netlist/waveform.js";
import type { Analysis } from "./analysis.js";
import type { TimeRange } from "./classical.js";
import { findLimit } from "./limited-by.js";
import { Limits } from "./limits.js";
import type { TimingOptions } from "./options.js";
import { describePath } from "./paths.js";
import { isTestBench } from "./port-clocks.js";
import { pulseMargin } from "./pulses.js";
import type { ClockSummary, TimingReport } from "./report-types.js";
import { roundSlack, roundTime } from "./rounding.js";
import type { Schedule } from "./schedule.js";
import { Verdicts } from "./verdicts.js";
import { findWarnings } from "./warnings.js";

function least(values: readonly (number | null)[]): number | null {
  return values.reduce((best, value) => (value === null || (best !== null && best <= value) ? best : value), null);
}

function roundAll<T>(value: T): T {
  if (typeof value === "number") return roundTime(value) as T;
  return Object.fromEntries(
    Object.entries(value as object).map(([key, each]) => [key, roundAll(each as unknown)]),
  ) as T;
}

function summariseClocks({ constraints, graph, network }: Analysis, { times }: Schedule): ClockSummary[] {
  const latencies = new Map<number, TimeRange>();
  for (const { clock } of graph.checks) {
    for (const { edge, early, late } of network.at(clock)) {
      const { min = early, max = late } = latencies.get(edge >> 1) ?? {};
      latencies.set(edge >> 1, { min: Math.min(min, early), max: Math.max(max, late) });
    }
  }
  return constraints.clocks.flatMap((clock, index) => {
    if (isTestBench(clock)) return [];
    const { name, derivation } = clock;
    const { period, rise, high } = times[index];
    const latency = latencies.has(index) ? roundAll(latencies.get(index)!) : null;
    return [
      { name, ...roundAll({ period, rise, fall: rise + high }), master: derivation?.master?.name ?? null, latency },
    ];
  });
}

/** Names what is on the clock pins that no clock reaches. */
function describeStrayClocks({ graph, network }: Analysis): string {
  const pins = graph.checks.map(({ clock }) => nodeOf(clock)).filter((pin) => !network.reaches(pin));
  const nets = [...new Set(pins.map((pin) => graph.netAt(pin)))];
  return nets.length === 0
    ? ""
    : `Its storage is clocked by ${listSome(nets.map((net) => `"${graph.nameOf(net)}"`))}. `;
}

function refuseEmptyResult(analysis: Analysis, verdicts: Verdicts): void {
  const { graph, constraints } = analysis;
  const unchecked = verdicts.unconstrained();
  const hasClock = constraints.clocks.some(({ sources }) => sources.length > 0);
  const isUnclocked = !hasClock && verdicts.violations().some(({ kind }) => kind === "unclocked");
  if (!verdicts.isEmpty && !isUnclocked) return;
  const { name } = graph.netlist;
  const location = constraints.file === undefined ? unchecked.at(0)?.location : { file: constraints.file, line: 0 };
  if (unchecked.length === 0) throw new LatchworkError(`${name} has no path to time`, undefined, location);
  const cure =
    constraints.file === undefined
      ? "Make the clock a clockInput() port, or name it with --clock or in an SDC file."
      : "Declare the clocks with create_clock, and the ports' delays with set_input_delay and set_output_delay.";
  const problem = `${hasClock ? "no path is constrained" : "no clock is declared"}, so ${plural(unchecked.length, "endpoint")} of ${name} would go unchecked`;
  throw new LatchworkError(
    `${problem}: ${listSome(unchecked.map((each) => each.name))}`,
    describeStrayClocks(analysis) + cure,
    location,
  );
}

/** With `atTheLimit`, a design that declares no period is reported at its shortest. */
export function reportOn(analysis: Analysis, options: TimingOptions, atTheLimit: boolean): TimingReport {
  const { constraints, declaredPeriod, graph, segments } = analysis;
  const limits = new Limits(analysis);
  const skew = generalSkew(options.skew);
  const minPeriod = limits.minPeriod(skew);
  // Like the simulator, without a period it takes the least multiple of the usual one that is long enough.
  const usual = USUAL_PERIOD * Math.ceil((minPeriod ?? 1) / USUAL_PERIOD);
  const period = constraints.hasPeriod ? declaredPeriod : atTheLimit ? (minPeriod ?? usual) : usual;
  const clocks = summariseClocks(analysis, analysis.schedule({ period, skew }));
  const reach = {
    minPeriod: minPeriod ?? null,
    minRegisterPeriod: limits.minPeriod(skew, true) ?? null,
    maxPeriod: (minPeriod && limits.maxPeriod(skew, minPeriod)) ?? null,
    maxSkew: (clocks.length > 0 ? limits.maxSkew(period) : undefined) ?? null,
    pulseWidthRange: (clocks.length > 0 ? limits.pulseWidths(period, skew) : undefined) ?? null,
    ...(minPeriod === undefined
      ? { limitedBy: null, criticalPath: null }
      : findLimit(analysis, limits, minPeriod, skew)),
  };

  const schedule = analysis.schedule({ period, skew });
  const verdicts = new Verdicts(analysis, limits, schedule);
  refuseEmptyResult(analysis, verdicts);
  const [endpoints, violations] = [verdicts.endpoints(), verdicts.violations()];
  const worst = (["setup", "hold"] as const).flatMap((side) => verdicts.worst(side).slice(0, options.paths ?? 1));
  const narrowest = least(analysis.pulses.map((pulse) => pulseMargin(pulse, schedule)));
  const classical = segments && roundAll(segments.boundsAt(schedule));
  return {
    name: graph.netlist.name,
    passed: violations.length === 0,
    period: roundTime(period),
    skew,
    clocks,
    ...reach,
    worstSetupSlack: least(endpoints.map((each) => each.setupSlack)),
    worstSetupMargin: least(endpoints.map((each) => each.setupMargin)),
    worstHoldSlack: least(endpoints.map((each) => each.holdSlack)),
    worstWidthSlack: narrowest === null ? null : roundSlack(narrowest),
    worstBundlingMargin: null,
    endpoints,
    bundling: [],
    paths: worst.map(({ requirement }) => describePath(analysis, requirement, schedule)),
    violations,
    unconstrained: verdicts.unconstrained(),
    classical: classical ?? null,
    warnings: findWarnings(analysis, schedule, classical),
  };
}
