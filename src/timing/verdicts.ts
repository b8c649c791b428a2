import { nodeOf } from "../netlist/arcs/graph.js";
import { formatProblem, type SourceLocation } from "../netlist/errors.js";
import { formatTime } from "../netlist/time.js";
import type { Analysis, Bound } from "./analysis.js";
import { unsynchronisedCrossings } from "./crossings.js";
import type { Endpoint } from "./endpoints.js";
import type { Limits } from "./limits.js";
import { pulseMargin } from "./pulses.js";
import type { TimingEndpoint, TimingViolation, UnconstrainedEndpoint } from "./report-types.js";
import { arrivalOf, borrowOf, marginOf, type Requirement, timeOf } from "./requirements.js";
import { roundSlack, roundTime } from "./rounding.js";
import { type EdgePair, type Schedule, TOLERANCE } from "./schedule.js";

interface Worst {
  readonly requirement: Requirement;
  readonly margin: number;
}

interface Tally {
  setup?: Worst;
  hold?: Worst;
  setupSlack: number;
  borrow: number;
}

const NO_CLOCK = "no clock reaches the cell";
const RACE = "No slower clock can cure this race.";

/** How every check comes out for one way of running the clocks. */
export class Verdicts {
  private readonly tallies: Map<Endpoint, Tally> = new Map();
  private readonly trends: Map<EdgePair, number> = new Map();

  constructor(
    private readonly analysis: Analysis,
    private readonly limits: Limits,
    readonly schedule: Schedule,
  ) {
    analysis.borrowing.solve(schedule, true);
    for (const requirement of analysis.requirements) this.count(requirement);
    for (const requirement of analysis.borrowing.requirements) this.count(requirement);
  }

  get isEmpty(): boolean {
    return this.tallies.size === 0;
  }

  /** One for each endpoint, the worst first. */
  worst(side: "setup" | "hold"): Worst[] {
    return [...this.tallies.values()].flatMap((tally) => tally[side] ?? []).sort((a, b) => a.margin - b.margin);
  }

  endpoints(): TimingEndpoint[] {
    return this.analysis.endpoints.map((endpoint) => {
      const { setup, hold, setupSlack = 0, borrow = 0 } = this.tallies.get(endpoint) ?? {};
      return {
        name: endpoint.name,
        kind: endpoint.kind,
        setupSlack: setup ? roundSlack(setupSlack) : null,
        setupMargin: setup ? roundSlack(setup.margin) : null,
        holdSlack: hold ? roundSlack(hold.margin) : null,
        borrow: roundTime(borrow),
        location: endpoint.source,
      };
    });
  }

  unconstrained(): UnconstrainedEndpoint[] {
    const { endpoints, cuts, graph } = this.analysis;
    const unchecked = endpoints.filter((endpoint) => !this.tallies.has(endpoint));
    const loops = new Set(cuts.map((arc) => nodeOf(graph.from[arc])));
    return [
      ...unchecked.map((endpoint) => ({
        name: endpoint.name,
        reason: this.whyUnchecked(endpoint),
        isDeclared: this.analysis.excused.has(endpoint),
        location: endpoint.source,
      })),
      ...[...loops].map((node) => ({
        name: graph.nameOf(node),
        reason: "a loop of gates closes there, and is not followed round",
        isDeclared: false,
        location: graph.sourceOf(node),
      })),
    ];
  }

  violations(): TimingViolation[] {
    const { analysis, schedule } = this;
    const found: TimingViolation[] = [];
    const add = (
      kind: TimingViolation["kind"],
      name: string,
      subject: string,
      margin: number,
      isRace: boolean,
      cure: string,
      location?: SourceLocation,
    ): void => {
      const rounded = roundSlack(margin);
      const message = formatProblem(
        `${subject} is missed by ${formatTime(-rounded)}`,
        isRace ? `${RACE} ${cure}` : undefined,
        location,
      );
      found.push({ kind, name, margin: rounded, isRace, location, message });
    };
    for (const { requirement, margin } of [...this.worst("setup"), ...this.worst("hold")]) {
      if (margin >= -TOLERANCE) continue;
      const { check, endpoint, pair, isSetup } = requirement;
      const isRace = !isSetup && this.trendOf(pair) >= 0;
      const cure = `Lengthen the short path, or ${check.isLatch || endpoint.kind === "clockGate" ? "narrow the pulse" : "reduce the skew"}.`;
      add(check.kind, endpoint.name, `${check.kind} at ${endpoint.name}`, margin, isRace, cure, endpoint.source);
    }
    for (const pulse of analysis.pulses) {
      const margin = pulseMargin(pulse, schedule);
      if (margin >= -TOLERANCE) continue;
      const node = nodeOf(pulse.check.leading);
      const name = analysis.graph.nameOf(node);
      add(
        "width",
        name,
        `the least ${pulse.check.leading & 1 ? "high" : "low"} pulse at ${name}`,
        margin,
        this.trendOf(pulse.pair) <= 0,
        "Widen the pulse.",
        analysis.graph.sourceOf(node),
      );
    }
    for (const rule of analysis.rules) {
      const margin: Bound["margin"] = (each) => analysis.ruleMargin(rule, each);
      if (margin(schedule) >= -TOLERANCE) continue;
      add(
        "bound",
        rule.asks,
        rule.asks,
        margin(schedule),
        this.limits.trendOf(margin) <= 0,
        rule.isRace ? "Lengthen the short paths, or narrow the pulse." : "Widen the pulse.",
      );
    }
    const unclocked = this.unconstrained().filter(({ reason }) => reason === NO_CLOCK);
    return [
      ...found.sort((a, b) => a.margin! - b.margin!),
      ...unsynchronisedCrossings(analysis),
      ...unclocked.map(({ name, reason, location }): TimingViolation => ({
        kind: "unclocked",
        name,
        margin: null,
        isRace: false,
        location,
        message: formatProblem(`${name} cannot be checked: ${reason}`, undefined, location),
      })),
    ];
  }

  /** Whether the time between two edges grows with the period. */
  trendOf(pair: EdgePair): number {
    if (!this.trends.has(pair))
      this.trends.set(
        pair,
        this.limits.trendOf((schedule) => schedule.separation(pair)),
      );
    return this.trends.get(pair)!;
  }

  private count(requirement: Requirement): void {
    const { schedule, tallies } = this;
    const { endpoint, isSetup, opening } = requirement;
    const margin = marginOf(requirement, schedule);
    if (margin === Infinity) return;
    let tally = tallies.get(endpoint);
    if (!tally) tallies.set(endpoint, (tally = { setupSlack: Infinity, borrow: 0 }));
    const side = isSetup ? "setup" : "hold";
    if (margin < (tally[side]?.margin ?? Infinity)) tally[side] = { requirement, margin };
    if (!isSetup) return;
    const untilOpen = opening ? Math.max(0, timeOf(opening, schedule) - arrivalOf(requirement, schedule)) : Infinity;
    tally.setupSlack = Math.min(tally.setupSlack, margin, untilOpen);
    tally.borrow = Math.max(tally.borrow, borrowOf(requirement, schedule));
  }

  private whyUnchecked(endpoint: Endpoint): string {
    const { network, excused, constraints, options } = this.analysis;
    if (endpoint.kind === "clockless") return "the cell has no clock";
    if (endpoint.kind !== "output" && !endpoint.checks.some(({ clock }) => network.at(clock).length > 0))
      return NO_CLOCK;
    if (excused.has(endpoint))
      return options.asynchronous ? "reached only from another clock" : "reached only by false paths";
    if (endpoint.kind === "output" && !constraints.outputDelays.has(endpoint.node)) return "no output delay is given";
    return "no path from a clock or from an input with a delay ends there";
  }
}
