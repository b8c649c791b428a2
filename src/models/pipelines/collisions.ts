// When a pipeline that reuses its segments may start a task, after Davidson.
import { MOST_STEPS, parseReservationTable, type ReservationTable } from "../../formats/reservation-table/read.js";
import { LatchworkError, withCommas } from "../../netlist/errors.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import { checkSize } from "../sizes.js";
import { leastMeanCycles } from "./least-mean-cycles.js";

/** The states of the controller just after a start. The first is the collision vector. */
export interface StateDiagram {
  /** Each as binary digits, with latency 1 rightmost. */
  readonly states: readonly string[];
  /** For each state, its arcs to others by their position. The last, of n + 1, stands for that latency or any more. */
  readonly arcs: readonly (readonly {
    /** The cycles until the next start. */
    readonly latency: number;
    /** A position in `states`. */
    readonly to: number;
  }[])[];
}

/** A schedule that repeats for ever: `latencies[i]` leads from `states[i]` to the next. */
export interface LatencyCycle {
  /** The controller's state just after each start. */
  readonly states: readonly string[];
  /** The cycles from each start to the next. */
  readonly latencies: readonly number[];
  /** The mean of the latencies. */
  readonly average: number;
}

/** The schedules that start tasks most often. */
export interface BestCycles {
  /** The least average latency that any schedule has. */
  readonly average: number;
  /** Simple cycles that reach it, the shortest first. */
  readonly cycles: readonly LatencyCycle[];
  /** There are more than `maxCycles` of them. */
  readonly hasMore: boolean;
}

/** A limit on the search of a controller's states. */
export interface DiagramOptions {
  /** More states than this are an error. The default is 100,000. */
  readonly maxStates?: number;
}

export const [USUAL_MAX_STATES, MOST_STATES, USUAL_MAX_CYCLES, MOST_CYCLES] = [100_000, 2_000_000, 10, 1000];

function segmentsOf(table: ReservationTable | string): ReservationTable["segments"] {
  if (!Array.isArray((table as ReservationTable | undefined)?.segments))
    return parseReservationTable(table as string).segments;
  const { steps, segments } = table as ReservationTable;
  checkSize("a reservation table", "steps", steps, 1, MOST_STEPS);
  for (const step of segments.flatMap((segment) => segment.busy))
    checkSize("a reservation table", "busy", step, 0, steps - 1);
  return segments;
}

/** The distances between two starts at which both tasks would want one segment, rising. */
export function forbiddenLatencies(table: ReservationTable | string): number[] {
  const forbidden = new Set<number>();
  for (const { busy } of segmentsOf(table))
    for (const late of busy) for (const early of busy) if (early < late) forbidden.add(late - early);
  return [...forbidden].sort((a, b) => a - b);
}

/** A digit for each latency up to the largest that is forbidden, with latency 1 rightmost. A straight pipe's is empty. */
export function collisionVector(table: ReservationTable | string): string {
  const forbidden = forbiddenLatencies(table);
  const length = forbidden.at(-1) ?? 0;
  return Array.from({ length }, (_, at) => Number(forbidden.includes(length - at))).join("");
}

/** The rule that leads from one state to the next. */
class Controller {
  readonly first: bigint;
  private readonly length: number;
  private readonly maxStates: number;

  constructor(table: ReservationTable | string, maxStates: number = USUAL_MAX_STATES) {
    const vector = collisionVector(table);
    this.length = vector.length;
    this.first = BigInt(`0b0${vector}`);
    this.maxStates = checkSize("a state diagram", "maxStates", maxStates, 1, MOST_STATES);
  }

  show(state: bigint): string {
    return this.length === 0 ? "" : state.toString(2);
  }

  allowed(state: bigint): number[] {
    const digits = this.show(state);
    const latencies: number[] = [];
    for (let latency = 1; latency <= this.length + 1; latency++)
      if (digits[this.length - latency] !== "1") latencies.push(latency);
    return latencies;
  }

  after(state: bigint, latency: number): bigint {
    return (state >> BigInt(latency)) | this.first;
  }

  checkCount(states: number): void {
    if (states > this.maxStates)
      throw new LatchworkError(
        `the state diagram of collision vector ${this.show(this.first)} has more than ${withCommas(this.maxStates)} states`,
        `Raise the limit with maxStates or --max-states, up to ${withCommas(MOST_STATES)}.`,
      );
  }
}

function cycleOf(states: readonly string[], latencies: readonly number[]): LatencyCycle {
  return { states, latencies, average: latencies.reduce((sum, each) => sum + each) / latencies.length };
}

/** Every state that the controller can reach, nearest first. */
export function stateDiagram(table: ReservationTable | string, options: DiagramOptions = {}): StateDiagram {
  refuseUnknownOptions(options, ["maxStates"]);
  const controller = new Controller(table, options.maxStates);
  // The keys are text, since V8 hashes only the low 64 bits of a bigint.
  const positions = new Map([[controller.show(controller.first), 0]]);
  const reached = [controller.first];
  const positionOf = (state: bigint): number => {
    const key = controller.show(state);
    if (!positions.has(key)) controller.checkCount(positions.set(key, reached.push(state) - 1).size);
    return positions.get(key)!;
  };
  const arcs: StateDiagram["arcs"][number][] = [];
  for (const state of reached)
    arcs.push(
      controller.allowed(state).map((latency) => ({ latency, to: positionOf(controller.after(state, latency)) })),
    );
  return { states: [...positions.keys()], arcs };
}

/** The cycle that an empty pipe falls into when each task starts as early as it may. */
export function greedyCycle(table: ReservationTable | string, options: DiagramOptions = {}): LatencyCycle {
  refuseUnknownOptions(options, ["maxStates"]);
  const controller = new Controller(table, options.maxStates);
  const taken = new Map<string, number>();
  let state = controller.first;
  while (!taken.has(controller.show(state))) {
    const [latency] = controller.allowed(state);
    controller.checkCount(taken.set(controller.show(state), latency).size);
    state = controller.after(state, latency);
  }
  const states = [...taken.keys()];
  const entry = states.indexOf(controller.show(state));
  return cycleOf(states.slice(entry), [...taken.values()].slice(entry));
}

export function bestCyclesIn({ states, arcs }: StateDiagram, maxCycles: number = USUAL_MAX_CYCLES): BestCycles {
  checkSize("bestCycles()", "maxCycles", maxCycles, 1, MOST_CYCLES);
  const found = leastMeanCycles(arcs, maxCycles + 1).map((path) =>
    cycleOf(
      path.map((state) => states[state]),
      // Of two arcs between the same states, the first is the shorter.
      path.map((state, at) => arcs[state].find(({ to }) => to === path[(at + 1) % path.length])!.latency),
    ),
  );
  return { average: found[0].average, cycles: found.slice(0, maxCycles), hasMore: found.length > maxCycles };
}

/** The schedules with the least average latency. By default it lists up to 10. */
export function bestCycles(
  table: ReservationTable | string,
  options: DiagramOptions & {
    /** How many to list, up to 1,000. The default is 10. */
    readonly maxCycles?: number;
  } = {},
): BestCycles {
  refuseUnknownOptions(options, ["maxStates", "maxCycles"]);
  return bestCyclesIn(stateDiagram(table, { maxStates: options.maxStates }), options.maxCycles);
}
