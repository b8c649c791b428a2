import { type Node, nodeOf, type Vertex } from "../netlist/arcs/graph.js";
import type { Constraints, PathException, Selection } from "../netlist/constraints.js";
import { formatProblem, LatchworkError, listSome } from "../netlist/errors.js";
import type { Logic } from "../netlist/logic.js";
import { type ClockEdge, NO_EDGE } from "./schedule.js";

/** The exceptions that a path may yet meet, each with the number of its `through` lists that it has passed. */
export interface Progress {
  readonly id: number;
  readonly passed: readonly (readonly [exception: number, count: number])[];
}

/** What the exceptions say of one check on one path. */
export interface Ruling {
  readonly isFalse?: boolean;
  readonly delay?: number;
  readonly setupCycles?: PathException;
  readonly holdCycles?: PathException;
}

/** Pins beat clocks, and starts beat ends. */
function precedence({ from, through, to }: PathException): number {
  const weights = [to?.clocks.size, from?.clocks.size, through.length, to?.nodes.size, from?.nodes.size];
  return weights.reduce<number>((sum, size, at) => sum + (size ? 2 ** at : 0), 0);
}

/** Of two that are equally particular, the stricter wins. */
const tightness = ({ kind, only, value }: PathException): number =>
  kind === "delay" && only === "hold" ? value : -value;

/** A limit on the delay between inner pins would be lost, so it is refused. */
export function checkEnds(
  { exceptions, warnings }: Constraints,
  starts: ReadonlySet<Node>,
  ends: ReadonlySet<Node>,
): void {
  for (const { kind, from, to, source } of exceptions) {
    for (const [selection, valid, verb] of [
      [from, starts, "starts"],
      [to, ends, "ends"],
    ] as const) {
      const strays = selection?.objects.filter(({ nodes }) => !nodes.some((node) => valid.has(node))) ?? [];
      if (strays.length === 0) continue;
      const [problem, cure] = [
        `no path ${verb} at ${listSome(strays.map(({ name }) => name))}`,
        "Name a register or a port, or use -through.",
      ];
      if (kind === "delay" && strays.length === selection!.objects.length)
        throw new LatchworkError(problem, cure, source);
      warnings.push(formatProblem(problem, cure, source));
    }
  }
}

/** Whether every path from an input is declared false, so that it needs no delay. */
export function isCutOff({ exceptions }: Constraints, input: Node): boolean {
  const cuts = exceptions.filter(
    ({ kind, from, through, to }) =>
      kind === "false" && from?.nodes.has(input) && from.edge === undefined && through.length === 0 && !to,
  );
  return ["setup", "hold"].every((check) => cuts.some(({ only = check }) => only === check));
}

export class Exceptions {
  /** The nodes at which a path's progress may change. */
  readonly waypoints: ReadonlySet<Node>;
  /** The one that wins comes last. */
  private readonly list: readonly PathException[];
  private readonly known: Map<string, Progress> = new Map();
  private readonly none: Progress = this.intern([]);

  constructor(private readonly constraints: Constraints) {
    this.list = constraints.exceptions.toSorted((a, b) => precedence(a) - precedence(b) || tightness(a) - tightness(b));
    this.waypoints = new Set(this.list.flatMap(({ through }) => through.flatMap(({ nodes }) => [...nodes])));
  }

  get limitsDelays(): boolean {
    return this.list.some(({ kind }) => kind === "delay");
  }

  /** `pins` are those by which the startpoint may be named, and `edge` is that of its output. */
  start(pins: readonly Node[], edge: Logic, launch: ClockEdge): Progress {
    if (this.list.length === 0) return this.none;
    const matches = (from: Selection | undefined): boolean =>
      pins.some((pin) => this.selects(from, 2 * pin + edge, launch));
    return this.intern(this.list.flatMap(({ from }, index) => (matches(from) ? [[index, 0] as const] : [])));
  }

  pass(progress: Progress, vertex: Vertex): Progress {
    const isNext = (index: number, count: number): boolean =>
      count < this.list[index].through.length && this.selects(this.list[index].through[count], vertex, NO_EDGE);
    return this.intern(progress.passed.map(([index, count]) => [index, count + Number(isNext(index, count))]));
  }

  rule(progress: Progress, end: Vertex, launch: ClockEdge, capture: ClockEdge, check: "setup" | "hold"): Ruling {
    if (this.areUnrelated(launch, capture)) return { isFalse: true };
    const ruling: { -readonly [Key in keyof Ruling]: Ruling[Key] } = {};
    for (const [index, count] of progress.passed) {
      const exception = this.list[index];
      const { kind, only = check, through, to, value } = exception;
      if (count < through.length || !this.selects(to, end, capture)) continue;
      if (kind === "multicycle") ruling[exception.only === "hold" ? "holdCycles" : "setupCycles"] = exception;
      else if (only === check && kind === "false") return { isFalse: true };
      else if (only === check) ruling.delay = value;
    }
    return ruling;
  }

  selects(selection: Selection | undefined, vertex: Vertex, clockEdge: ClockEdge): boolean {
    if (!selection) return true;
    const { nodes, clocks, edge } = selection;
    if (nodes.has(nodeOf(vertex)) && (edge ?? vertex & 1) === (vertex & 1)) return true;
    return clocks.has(this.constraints.clocks[clockEdge >> 1]) && (edge ?? clockEdge & 1) === (clockEdge & 1);
  }

  /** A group that stands alone is set against all other clocks. */
  private areUnrelated(launch: ClockEdge, capture: ClockEdge): boolean {
    const { clocks, clockGroups } = this.constraints;
    return clockGroups.some((groups) => {
      const [one, other] = [launch, capture].map((edge) =>
        groups.findIndex((group) => group.includes(clocks[edge >> 1])),
      );
      return one !== other && (groups.length === 1 || Math.min(one, other) >= 0);
    });
  }

  private intern(passed: Progress["passed"]): Progress {
    const key = passed.join(" ");
    if (!this.known.has(key)) this.known.set(key, { id: this.known.size, passed });
    return this.known.get(key)!;
  }
}
