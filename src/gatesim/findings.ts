import { formatProblem, SimulationError, type SourceLocation } from "../netlist/errors.js";
import type { ChannelWires } from "../netlist/handshakes/channels.js";
import { type CheckKind, isSetupLike } from "../netlist/library/library.js";
import { type Logic, LOW, type Net } from "../netlist/logic.js";
import { cellPath, netPath } from "../netlist/names.js";
import type { Netlist } from "../netlist/netlist.js";
import { formatTime } from "../netlist/time.js";

/** Something wrong that a simulation saw: a violation, or a hazard. */
export interface Finding {
  /** What failed. `"width"` is a pulse that was too short; `"protocol"` and `"bundling"` are faults of a channel. */
  readonly kind:
    "assertion" | CheckKind | "width" | "hazard" | "protocol" | "bundling" | "deadlock" | "timeout" | "oscillation";
  /** Picoseconds since power-up. For a missed setup or hold time, it is the time of the clock's edge. */
  readonly time: number;
  /** The hierarchical name of the cell, pin, net or channel. */
  readonly name: string;
  /** The line that made it. */
  readonly location?: SourceLocation;
  /** For a timing violation: the picoseconds by which it was missed, as a negative number. */
  readonly margin?: number;
  /** Its lane, in a simulation that has lanes. */
  readonly lane?: number;
  /** What happened, in words. */
  readonly problem: string;
  /** `problem`, after its file and line. */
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

export function channelFault(
  kind: "protocol" | "bundling",
  { name, source }: ChannelWires,
  time: number,
  fault: string,
): Finding {
  return finding(kind, time, name, `${kind} violation at ${formatTime(time)}: on channel "${name}", ${fault}`, source);
}

export function partFault(
  { name, source }: Pick<ChannelWires, "name" | "source">,
  time: number,
  fault: string,
): Finding {
  return finding("protocol", time, name, `protocol violation at ${formatTime(time)}: ${fault}`, source);
}

export function standstill(
  kind: "deadlock" | "timeout" | "oscillation",
  time: number,
  name: string,
  problem: string,
  location: SourceLocation | undefined,
): Finding {
  return finding(kind, time, name, `${kind} at ${formatTime(time)}: ${problem}`, location);
}

const relative = (time: number, usual: string, other: string): string =>
  `${formatTime(Math.abs(time))} ${time < 0 ? other : usual}`;

/** `time` is that of the clock's edge. */
export function missedWindow(
  kind: CheckKind,
  name: string,
  time: number,
  limit: number,
  margin: number,
  location: SourceLocation | undefined,
): Finding {
  const [usual, other] = isSetupLike(kind) ? ["before", "after"] : ["after", "before"];
  const problem = `${kind} violation at ${formatTime(time)}: ${name} changed ${relative(limit + margin, usual, other)} the clock's edge, and the limit is ${relative(limit, usual, other)} (margin ${formatTime(margin)})`;
  return { ...finding(kind, time, name, problem, location), margin };
}

export function shortPulse(
  name: string,
  level: Logic,
  time: number,
  width: number,
  limit: number,
  location: SourceLocation | undefined,
): Finding {
  const problem = `width violation at ${formatTime(time)}: ${name} was ${level === LOW ? "low" : "high"} for ${formatTime(width)}, and the limit is ${formatTime(limit)} (margin ${formatTime(width - limit)})`;
  return { ...finding("width", time, name, problem, location), margin: width - limit };
}

function reworded(found: Finding, problem: string): Finding {
  return { ...found, ...finding(found.kind, found.time, found.name, problem, found.location) };
}

/** Puts a note after the time. */
export function withNote(found: Finding, note: string): Finding {
  const at = `at ${formatTime(found.time)}`;
  return reworded(found, found.problem.replace(at, at + note));
}

export function inLane(found: Finding, lane: number): Finding {
  return { ...reworded(found, `in lane ${lane}, ${found.problem}`), lane };
}

/** Hands over each violation or, if nobody takes them, throws the first. */
export function reportViolations(violations: readonly Finding[], onViolation?: (violation: Finding) => void): void {
  for (const violation of violations) {
    if (!onViolation) throw new SimulationError(violation.problem, undefined, violation.location);
    onViolation(violation);
  }
}
