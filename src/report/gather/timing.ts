import { readText } from "../../formats/read-file.js";
import { LatchworkError, plural, type SourceLocation } from "../../netlist/errors.js";
import { NO_NET } from "../../netlist/logic.js";
import { pathIn, signalOfNet } from "../../netlist/names.js";
import { formatTime } from "../../netlist/time.js";
import { studyTiming } from "../../testing/analyze-timing.js";
import type { Analysis } from "../../timing/analysis.js";
import type { TimingOptions } from "../../timing/options.js";
import type { BundlingMargin, PathStep, TimingPath, TimingReport } from "../../timing/report-types.js";
import { placeOfStep } from "../../timing/step-places.js";
import type { PathData, StageData, StepData, TimingData } from "../data.js";
import { stemOf } from "../names.js";
import type { GatheredCircuit } from "./circuit.js";
import { gatherMaxSkew, gatherPassMap } from "./pass-map.js";

const [PATHS_OF_A_KIND, MOST_MESSAGES, LONGEST_LINE] = [5, 100, 160];

/** The text of some lines of source. A netlist may name files that are no longer there. */
function readSourceLines(circuit: GatheredCircuit, locations: readonly SourceLocation[]): Record<number, string> {
  const linesOf = (file: string): string[] => {
    try {
      return readText(file).split("\n");
    } catch (error) {
      if (error instanceof LatchworkError) return [];
      throw error;
    }
  };
  // A saved netlist may come from a stranger, who must not get to choose which other files are quoted.
  const sources = locations.filter(({ file }) => /\.([cm]?[jt]s|s?vh?|blif|bench)(\.gz)?$/i.test(file));
  const files = new Map([...new Set(sources.map(({ file }) => file))].map((file) => [file, linesOf(file)]));
  return Object.fromEntries(
    sources.map((each) => [
      circuit.placeOf(each),
      files.get(each.file)![each.line - 1]?.trim().slice(0, LONGEST_LINE) ?? "",
    ]),
  );
}

function gatherSteps(circuit: GatheredCircuit, steps: readonly PathStep[]): StepData[] {
  return steps.map((step) => {
    const { location, ...rest } = step;
    const { net, cell = step.type === "output" ? -1 : circuit.netlist.driver[net] } = placeOfStep(step);
    return { ...rest, net, cell: circuit.cellOf[cell] ?? -1, place: circuit.placeOf(location) };
  });
}

function clockedPath(circuit: GatheredCircuit, path: TimingPath, title: string, period: number): PathData {
  const { check, from, to, arrival, required, margin, steps } = path;
  return {
    title: `${title}: ${to}`,
    summary: `The ${check} check from ${from} to ${to}. At a period of ${formatTime(period)} it arrives at ${formatTime(arrival)}, against ${formatTime(required)}: a margin of ${formatTime(margin)}.`,
    margin,
    steps: gatherSteps(circuit, steps),
  };
}

function bundlingPath(
  circuit: GatheredCircuit,
  { name, from, data, control, margin, steps }: BundlingMargin,
): PathData {
  return {
    title: `Bundling: ${name}`,
    summary: `From ${from}, the data takes up to ${formatTime(data!)} and the control at least ${formatTime(control!)}: a margin of ${formatTime(margin!)}.`,
    margin: margin!,
    steps: gatherSteps(circuit, steps),
  };
}

/** A stage is the latches of one register, or of one bundle of them. */
function gatherStages({ netlist }: GatheredCircuit, { endpoints, graph }: Analysis, report: TimingReport): StageData[] {
  const stages = new Map<string, StageData>();
  report.endpoints.forEach(({ kind, borrow, setupMargin }, index) => {
    const element = graph.pinAt(endpoints[index].node)?.element;
    if (kind !== "latch" || setupMargin === null || !element) return;
    const output = element.pins.find((pin) => graph.pinAt(pin)!.drivesNet);
    const net = output === undefined ? NO_NET : graph.netAt(output);
    const signal = signalOfNet(netlist, net);
    const name = signal ? pathIn(netlist.scopes, signal.scope, stemOf(signal.name)) : graph.elementName(element);
    const stage = stages.get(name) ?? { name, latches: 0, borrow: -1, margin: Infinity, net };
    stages.set(name, {
      ...(borrow > stage.borrow ? { name, borrow, net } : stage),
      latches: stage.latches + 1,
      margin: Math.min(stage.margin, setupMargin),
    });
  });
  return [...stages.values()].sort((a, b) => b.borrow - a.borrow);
}

/** A design that declares no period is shown at its shortest, where the slacks and the borrowing tell most. */
export function gatherTiming(circuit: GatheredCircuit, options: TimingOptions): TimingData {
  const { report, analysis } = studyTiming(circuit.netlist, { ...options, paths: PATHS_OF_A_KIND }, true);
  const { passed, period, skew, minPeriod, limitedBy, criticalPath, unconstrained } = report;
  const races = report.bundling.filter(({ steps }) => steps.length > 0);
  const worstRaces = races.slice(0, 2 * PATHS_OF_A_KIND);
  const locations = [...(criticalPath ? [criticalPath] : []), ...report.paths, ...worstRaces].flatMap(({ steps }) =>
    steps.flatMap(({ location }) => location ?? []),
  );
  const unchecked = unconstrained.filter(({ isDeclared }) => !isDeclared);
  return {
    ...{ passed, period, skew, minPeriod, limitedBy },
    maxSkew: analysis ? gatherMaxSkew(analysis, report) : null,
    paths: [
      ...(criticalPath ? [clockedPath(circuit, criticalPath, "Critical path", minPeriod!)] : []),
      ...report.paths.map((path) => clockedPath(circuit, path, `Worst ${path.check}`, period!)),
      ...worstRaces.map((race) => bundlingPath(circuit, race)),
    ],
    sourceLines: readSourceLines(circuit, locations),
    slacks: report.endpoints.map(({ name, setupMargin, holdSlack }, index) => ({
      name,
      setup: setupMargin,
      hold: holdSlack,
      net: analysis!.graph.netAt(analysis!.endpoints[index].node),
    })),
    bundling: races.map(({ name, margin, steps }) => ({
      name,
      setup: margin,
      hold: null,
      net: placeOfStep(steps.at(-1)!).net,
    })),
    stages: analysis ? gatherStages(circuit, analysis, report) : [],
    map: analysis ? gatherPassMap(analysis, report) : null,
    violations: report.violations.slice(0, MOST_MESSAGES).map(({ message }) => message),
    warnings: [
      ...report.warnings.slice(0, MOST_MESSAGES),
      ...unchecked
        .slice(0, 1)
        .map(({ name, reason }) => `${plural(unchecked.length, "endpoint")} unchecked, such as ${name}: ${reason}`),
    ],
  };
}
