import { nodeOf } from "../netlist/arcs/graph.js";
import type { ClockDefinition } from "../netlist/constraints.js";
import { formatProblem, listSome, plural } from "../netlist/errors.js";
import { formatTime } from "../netlist/time.js";
import type { Analysis } from "./analysis.js";
import { type ClassicalBounds, RULES } from "./classical.js";
import type { ClockArrival } from "./clock-arrivals.js";
import { crossingWarnings } from "./crossings.js";
import { isCutOff } from "./exceptions.js";
import type { Schedule } from "./schedule.js";

/** The endpoints on a divided clock that take data from a register which changes with the divider. */
function findBehindDividers({ constraints: { clocks, file }, requirements }: Analysis, schedule: Schedule): string[] {
  const depth = (clock: ClockDefinition | undefined): number =>
    clock?.derivation ? 1 + depth(clock.derivation.master) : 0;
  const behind = requirements.filter(
    ({ isSetup, pair, touchesPort }) =>
      file === undefined &&
      !isSetup &&
      !touchesPort &&
      depth(clocks[pair.capture >> 1]) > depth(clocks[pair.launch >> 1]) &&
      Math.abs(schedule.separation(pair)) < 1,
  );
  return [
    ...new Set(
      behind.flatMap(({ endpoint, arrivals, entry }) =>
        arrivals.tagOf(entry).origin === "clock" ? [] : endpoint.name,
      ),
    ),
  ];
}

/** The latches that are opened by the edge which takes a gated clock to rest. */
function findLeftOpen({ endpoints, network }: Analysis): string[] {
  const gates = endpoints.filter(({ kind }) => kind === "clockGate");
  const resting = new Set(
    gates.flatMap(({ checks }) => checks.flatMap(({ kind, clock }) => (kind === "hold" ? clock : []))),
  );
  const gated = new Set(gates.map(({ gate }) => gate));
  const restsOpen = (open: ClockArrival | undefined): boolean => {
    // One clock net may feed gates and other cells, so the step into the gate is what counts.
    for (let at = open; at?.lateFrom; at = at.lateFrom)
      if (resting.has(at.lateFrom.vertex) && gated.has(nodeOf(at.vertex))) return true;
    return false;
  };

  return endpoints.flatMap(({ kind, name, checks }) =>
    kind === "latch" && network.at(checks[0].clock ^ 1).some(restsOpen) ? name : [],
  );
}

export function findWarnings(analysis: Analysis, schedule: Schedule, classical: ClassicalBounds | undefined): string[] {
  const { constraints, graph, rules } = analysis;
  const warnings = [...new Set(constraints.warnings), ...crossingWarnings(analysis)];
  const isTimed = (node: number): boolean =>
    constraints.inputDelays.has(node) ||
    constraints.cases.has(node) ||
    constraints.clocks.some(({ sources }) => sources.includes(node));
  const isRead = (net: number): boolean => graph.arcsFrom(net).length > 0;
  const inputs = graph.inputs.filter(
    (node) => !isTimed(node) && isRead(graph.netAt(node)) && !isCutOff(constraints, node),
  );
  if (inputs.length > 0)
    warnings.push(
      `the paths from ${plural(inputs.length, "input")} without an input delay are not timed: ${listSome(inputs.map((node) => graph.nameOf(node)))}`,
    );
  const leftOpen = findLeftOpen(analysis);
  if (leftOpen.length > 0)
    warnings.push(
      formatProblem(
        `a gated clock leaves latches open while it is stopped, at ${listSome(leftOpen)}`,
        "The paths through them in those cycles are not timed. Gate the clock so that they rest shut.",
      ),
    );
  const behind = findBehindDividers(analysis, schedule);
  if (behind.length > 0)
    warnings.push(
      formatProblem(
        `a divided clock takes data that changes with it, at ${listSome(behind)}`,
        "Timing checks that the old value is taken, but simulation without delays takes the new one. An enable avoids that.",
      ),
    );
  if (classical && constraints.file !== undefined)
    warnings.push(
      formatProblem(
        "some latches feed others that open with them, and SDC takes that data to run on in the same pulse",
        "If it is meant for the next pulse, set_multicycle_path 2 on those paths checks them for races.",
      ),
    );
  if (classical && rules === RULES.cotten && classical.period < classical.cotten.doubledPeriod)
    warnings.push(
      `the period is under ${formatTime(classical.cotten.doubledPeriod)}, which is twice Cotten's least pulse width`,
    );
  return warnings;
}
