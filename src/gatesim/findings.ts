import { Cell } from "../netlist/cells.js";
import { formatProblem, SimulationError, type SourceLocation } from "../netlist/errors.js";
import { type Logic, LOW, type Net } from "../netlist/logic.js";
import { cellPath, netPath } from "../netlist/names.js";
import { type Netlist, oncePerNetlist } from "../netlist/netlist.js";
import { formatTime } from "../netlist/time.js";

/** Something wrong that the simulator saw. */
export interface Finding {
  readonly kind: "assertion" | "hazard";
  /** Picoseconds. */
  readonly time: number;
  /** The hierarchical name of the cell or net. */
  readonly name: string;
  readonly location?: SourceLocation;
  /** Where there are several. */
  readonly lane?: number;
  /** The cause alone, and with its place. */
  readonly problem: string;
  readonly message: string;
}

function finding(
  kind: Finding["kind"],
  time: number,
  name: string,
  problem: string,
  location: SourceLocation | undefined,
): Finding {
  return { kind, time, name, location, problem, message: formatProblem(problem, undefined, location) };
}

export function failedAssertion(netlist: Netlist, cell: number, time: number, value: Logic): Finding {
  const name = cellPath(netlist, cell);
  const text = netlist.cells.details[cell]?.message;
  const problem = `assertion ${name} ${value === LOW ? "failed" : "was unknown (X)"} at ${formatTime(time)}${text ? `: ${text}` : ""}`;
  return finding("assertion", time, name, problem, netlist.cells.source[cell]);
}

export function swallowedPulse(netlist: Netlist, net: Net, time: number): Finding {
  const name = netPath(netlist, net);
  const cell = netlist.driver[net];
  const problem = `hazard at ${formatTime(time)}: the ${netlist.kindNameOf(cell)} that drives "${name}" was disabled before it could fire`;
  return finding("hazard", time, name, problem, netlist.cells.source[cell]);
}

export function inLane({ kind, time, name, problem, location }: Finding, lane: number): Finding {
  return { ...finding(kind, time, name, `in lane ${lane}, ${problem}`, location), lane };
}

/** Hands over each violation or, if nobody takes them, throws the first. */
export function reportViolations(violations: readonly Finding[], onViolation?: (violation: Finding) => void): void {
  for (const violation of violations) {
    if (!onViolation) throw new SimulationError(violation.problem, undefined, violation.location);
    onViolation(violation);
  }
}

/** The assertions without a clock, and the nets of their conditions. */
export const restingAssertions = oncePerNetlist((netlist: Netlist): { cells: number[]; conditions: Net[] } => {
  const cells = netlist
    .cellsWhere((kind) => kind === Cell.assertion)
    .filter((cell) => netlist.inputOf(cell, 0) === LOW);
  return { cells, conditions: cells.map((cell) => netlist.inputOf(cell, 1)) };
});
