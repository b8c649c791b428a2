import type { ClockDefinition, Constraints } from "../netlist/constraints.js";
import { isSetupLike } from "../netlist/library/library.js";
import type { Arrivals } from "./arrivals.js";
import { type ClockArrival, NOWHERE, sharedSpread } from "./clock-arrivals.js";
import type { ClockNetwork } from "./clock-network.js";
import type { EdgePairs } from "./edge-pairs.js";
import type { Endpoint, EndpointCheck } from "./endpoints.js";
import type { Exceptions, Ruling } from "./exceptions.js";
import { clockOfPort } from "./launches.js";
import { type ClockEdge, type EdgePair, NO_EDGE, type Schedule } from "./schedule.js";
import type { Tag } from "./tags.js";

/** A moment, as the time between two edges plus a fixed part. */
export interface Deadline {
  readonly pair: EdgePair;
  readonly offset: number;
}

/** One check on the worst path with one tag. Only the clocks' edges are left open. */
export interface Requirement extends Deadline {
  readonly endpoint: Endpoint;
  readonly check: EndpointCheck;
  readonly isSetup: boolean;
  readonly arrivals: Arrivals;
  readonly entry: number;
  /** Declared skew counts against it. */
  readonly suffersSkew: boolean;
  /** What jitter adds to a late arrival. */
  readonly lateness: number;
  readonly touchesPort: boolean;
  /** For a latch's setup: data that comes after this borrows time. */
  readonly opening?: Deadline & { readonly clock: ClockArrival };
}

export const timeOf = ({ pair, offset }: Deadline, schedule: Schedule): number => schedule.separation(pair) + offset;

export function arrivalOf(
  { arrivals, entry, isSetup, suffersSkew, lateness }: Requirement,
  { scenario }: Schedule,
): number {
  return arrivals.time[entry] + lateness + (isSetup && suffersSkew ? scenario.skew : 0);
}

/** For a latch, this is the time left before it closes. */
export function marginOf(requirement: Requirement, schedule: Schedule): number {
  const gap = timeOf(requirement, schedule) - arrivalOf(requirement, schedule);
  return requirement.isSetup ? gap : -gap - (requirement.suffersSkew ? schedule.scenario.skew : 0);
}

/** How long after a latch opens its data comes, up to when it closes. */
export function borrowOf(requirement: Requirement, schedule: Schedule): number {
  if (!requirement.opening) return 0;
  const taken = Math.min(arrivalOf(requirement, schedule), timeOf(requirement, schedule));
  return Math.max(0, taken - timeOf(requirement.opening, schedule));
}

/** The other end of the pulse at a clock pin. Where one edge makes the whole pulse, it is that edge again. */
export function otherEndOf(network: ClockNetwork, { vertex, edge }: ClockArrival): ClockArrival | undefined {
  const others = network.at(vertex ^ 1);
  return others.find((each) => each.edge === (edge ^ 1)) ?? others.find((each) => each.edge === edge);
}

export class RequirementMaker {
  /** The endpoints at which some path was declared false. */
  readonly excused: Set<Endpoint> = new Set();

  constructor(
    private readonly constraints: Constraints,
    private readonly network: ClockNetwork,
    private readonly exceptions: Exceptions,
    private readonly pairs: EdgePairs,
    private readonly jitter: number,
  ) {}

  /** Skew and jitter are charged once, where a chain of open latches starts: not again to a path that `continues` one. */
  make(endpoints: readonly Endpoint[], arrivals: Arrivals, continues: boolean = false): Requirement[] {
    const requirements: Requirement[] = [];
    for (const endpoint of endpoints) {
      for (const check of endpoint.checks) {
        if (isSetupLike(check.kind) !== (arrivals.corner === "late")) continue;
        const captures = check.port
          ? [clockOfPort(this.constraints, this.network, check.port)]
          : this.network.at(check.clock);
        for (let entry = arrivals.first[check.data]; entry < arrivals.end[check.data]; entry++) {
          for (const capture of captures) {
            const requirement = this.require(endpoint, check, arrivals, entry, capture, continues);
            if (requirement) requirements.push(requirement);
          }
        }
      }
    }
    return requirements;
  }

  private require(
    endpoint: Endpoint,
    check: EndpointCheck,
    arrivals: Arrivals,
    entry: number,
    capture: ClockArrival,
    continues: boolean,
  ): Requirement | undefined {
    const tag = arrivals.tagOf(entry);
    const isSetup = arrivals.corner === "late";
    const ruling = this.exceptions.rule(tag.progress, check.data, tag.launch, capture.edge, isSetup ? "setup" : "hold");
    if (ruling.isFalse) return void this.excused.add(endpoint);
    if (ruling.delay === undefined && (tag.origin === "untimed" || capture.edge === NO_EDGE)) return undefined;
    // What comes in at a bidirectional port does not go out there.
    if (tag.port !== undefined && tag.port === endpoint.name) return undefined;
    const isPulsed = ruling.delay === undefined && (check.isLatch || (endpoint.kind === "clockGate" && !isSetup));
    const open = isPulsed ? otherEndOf(this.network, capture) : undefined;
    const pair =
      ruling.delay === undefined
        ? this.pairFor(tag, check, capture, open, isSetup, ruling)
        : this.pairs.of(NO_EDGE, 0, NO_EDGE, 0);
    // The simulator changes inputs only when the latest clock has had its edge.
    const suffersSkew = !continues && (isSetup || tag.origin !== "port" || this.constraints.file !== undefined);
    const isSameEdge = pair.launch === pair.capture && pair.launchCycle === pair.captureCycle;
    const doubt = this.uncertainty(tag.launch, capture.edge, isSetup, check.port !== undefined);
    const jitter = suffersSkew && !isSameEdge ? this.jitter : 0;
    const offset = isSetup
      ? capture.early + sharedSpread(tag.anchor, capture) - doubt - check.limit
      : capture.late - sharedSpread(capture, tag.anchor) + doubt + jitter + check.limit;
    const opening =
      open && isSetup
        ? {
            pair: this.pairs.otherEnd(pair, open.edge, -1),
            offset: open.early + sharedSpread(tag.anchor, open) - doubt,
            clock: open,
          }
        : undefined;
    const touchesPort = tag.origin === "port" || tag.origin === "untimed" || check.port !== undefined;
    return {
      endpoint,
      check,
      isSetup,
      arrivals,
      entry,
      pair,
      offset: offset + (ruling.delay ?? 0),
      suffersSkew,
      lateness: isSetup ? jitter : 0,
      touchesPort,
      opening,
    };
  }

  private pairFor(
    tag: Tag,
    check: EndpointCheck,
    capture: ClockArrival,
    open: ClockArrival | undefined,
    isSetup: boolean,
    { setupCycles, holdCycles }: Ruling,
  ): EdgePair {
    const { pairs } = this;
    // From latch to latch, data is meant for the next pulse. SDC has it run on through one that is already open.
    const isByOpening = open && (!check.isLatch || (tag.origin === "latch" && this.constraints.file === undefined));
    const closest = (edge: ClockEdge): EdgePair =>
      isSetup ? pairs.after(tag.launch, edge) : pairs.before(tag.launch, edge);
    let pair = isByOpening ? pairs.otherEnd(closest(open.edge), capture.edge, 1) : closest(capture.edge);
    const later = (cycles: number, counts: string): EdgePair =>
      counts === "launch" ? pairs.shifted(pair, -cycles, 0) : pairs.shifted(pair, 0, cycles);
    if (setupCycles) pair = later(setupCycles.value - 1, setupCycles.counts ?? "capture");
    return holdCycles && !isSetup ? later(-holdCycles.value, holdCycles.counts ?? "launch") : pair;
  }

  private uncertainty(launch: ClockEdge, capture: ClockEdge, isSetup: boolean, isAtOutput: boolean): number {
    const { clocks, uncertainties } = this.constraints;
    const kind = isSetup ? "setup" : "hold";
    const between = uncertainties.findLast(
      ({ from, to, only = kind }) =>
        only === kind &&
        this.exceptions.selects(from, NOWHERE, launch) &&
        this.exceptions.selects(to, NOWHERE, capture),
    );
    const clock = clocks[capture >> 1] as ClockDefinition | undefined;
    return (
      between?.value ?? (isAtOutput ? undefined : clock?.uncertaintyAtCells[kind]) ?? clock?.uncertainty[kind] ?? 0
    );
  }
}
