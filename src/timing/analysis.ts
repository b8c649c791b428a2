import { isDeepStrictEqual } from "node:util";
import { Constants } from "../netlist/arcs/constants.js";
import { COMBINATIONAL, DISABLED, nodeOf, type TimingGraph, type Vertex } from "../netlist/arcs/graph.js";
import { applyLibraryDelays } from "../netlist/arcs/library-delays.js";
import { orderNodes } from "../netlist/arcs/order.js";
import { applyNamedSkew, isNamedSkew } from "../netlist/arcs/skew.js";
import type { Constraints, Derates } from "../netlist/constraints.js";
import { Role } from "../netlist/library/library.js";
import { toPicoseconds } from "../netlist/time.js";
import { Arrivals, type Seed, type Sweep } from "./arrivals.js";
import { Borrowing } from "./borrowing.js";
import { RULES, type Rule } from "./classical.js";
import { ClockNetwork } from "./clock-network.js";
import { declareDividedClocks } from "./dividers.js";
import { type Domain, findDomains, separateDomains } from "./domains.js";
import { EdgePairs } from "./edge-pairs.js";
import { type Endpoint, findEndpoints } from "./endpoints.js";
import { checkEnds, Exceptions } from "./exceptions.js";
import { findSeeds } from "./launches.js";
import type { TimingOptions } from "./options.js";
import { declareClocks } from "./port-clocks.js";
import { findPulses, type Pulse, pulseMargin } from "./pulses.js";
import { marginOf, type Requirement, RequirementMaker } from "./requirements.js";
import { declaredPeriod, type EdgePair, type Scenario, Schedule } from "./schedule.js";
import { Segments } from "./segments.js";
import { Tags } from "./tags.js";

/** Something that must not be negative. It stands for all the checks that depend on the clocks in the same way. */
export interface Bound {
  readonly margin: (schedule: Schedule) => number;
  readonly touchesPort?: boolean;
  /** It comes from the design, and not just from a clock's need to be both high and low. */
  readonly isCheck: boolean;
}

/** The worst of each kind that differ only by a fixed time. */
function worstOfEach<T extends { pair: EdgePair }>(
  items: readonly T[],
  kindOf: (item: T) => number,
  margin: (item: T) => number,
): T[] {
  const worst = new Map<EdgePair, T[]>();
  for (const item of items) {
    if (!worst.has(item.pair)) worst.set(item.pair, []);
    const kinds = worst.get(item.pair)!;
    const kind = kindOf(item);
    if (!kinds[kind] || margin(item) < margin(kinds[kind])) kinds[kind] = item;
  }
  return [...worst.values()].flat();
}

/** All that is known of a design's timing before its clocks are given a period. */
export class Analysis {
  readonly network: ClockNetwork;
  readonly domains: readonly Domain[];
  readonly endpoints: readonly Endpoint[];
  /** The endpoints at which some path was declared false. */
  readonly excused: ReadonlySet<Endpoint>;
  /** The checks on the paths that go through no latch. */
  readonly requirements: readonly Requirement[];
  readonly borrowing: Borrowing;
  readonly pulses: readonly Pulse[];
  readonly segments: Segments | undefined;
  readonly rules: readonly Rule[];
  readonly bounds: readonly Bound[];
  /** The arcs at which loops of gates were opened. */
  readonly cuts: readonly number[];
  readonly declaredPeriod: number;
  readonly firstClock: number;

  constructor(
    readonly graph: TimingGraph,
    readonly constraints: Constraints,
    readonly options: TimingOptions,
  ) {
    const constants = new Constants(graph, constraints.cases);
    constants.disableArcs();
    for (const arc of constraints.disabledArcs) graph.role[arc] = DISABLED;
    const { nodes: order, closing } = orderNodes(graph, COMBINATIONAL);
    for (const arc of (this.cuts = closing)) graph.role[arc] = DISABLED;
    const network = (this.network = this.findClocks(order));
    this.declaredPeriod = declaredPeriod(constraints.clocks);
    this.firstClock = constraints.clocks.findIndex((clock) => clock.timesAt);
    this.domains = findDomains(graph, constraints, network);
    if (options.asynchronous && this.domains.length > 0) separateDomains(this.domains, constraints, network);
    this.endpoints = findEndpoints(graph, constraints, network, constants);

    if (constraints.exceptions.length > 0) this.checkExceptions();

    const jitter = toPicoseconds(options.jitter ?? 0);
    const pairs = new EdgePairs(this.schedule({ period: this.declaredPeriod, skew: 0 }));
    const tags = new Tags(new Exceptions(constraints));
    const sweep: Sweep = { graph, order, tags, derates: constraints.derates.data };
    const maker = new RequirementMaker(constraints, network, tags.exceptions, pairs, jitter);
    this.excused = maker.excused;
    const { data, clock } = constraints.derates;
    this.requirements = (["late", "early"] as const).flatMap((corner) => {
      const seeds = findSeeds(graph, constraints, network, tags, corner);
      // A clock that is read as data keeps its own derates.
      const apart = new Set(isDeepStrictEqual(data, clock) ? [] : seeds.filter(({ tag }) => tag.origin === "clock"));
      const run = (own: Seed[], derates: Derates): Requirement[] =>
        own.length > 0 ? maker.make(this.endpoints, new Arrivals({ ...sweep, derates }, corner, own)) : [];
      return [
        ...run(
          seeds.filter((seed) => !apart.has(seed)),
          data,
        ),
        ...run([...apart], clock),
      ];
    });
    this.borrowing = new Borrowing(sweep, network, this.endpoints, maker, this.requirements);
    this.pulses = findPulses(graph, network, pairs, jitter);
    this.segments = Segments.of(sweep, network, pairs, jitter);
    this.rules = this.segments ? RULES[options.bounds ?? (this.segments.areOfGates ? "cotten" : "none")] : [];
    this.bounds = this.findBounds();
  }

  schedule(scenario: Scenario): Schedule {
    return new Schedule(this.constraints.clocks, scenario);
  }

  ruleMargin({ sides }: Rule, schedule: Schedule): number {
    const [greater, lesser] = sides(this.segments!.boundsAt(schedule));
    return greater - lesser;
  }

  private checkExceptions(): void {
    const { graph, constraints, endpoints } = this;
    const starts = new Set([...graph.inputs, ...constraints.clocks.flatMap(({ sources }) => sources)]);
    for (const element of graph.elements) {
      for (let arc = element.firstArc; arc < element.endArc; arc++) {
        const role = graph.roleIn(element, arc);
        if (role === Role.launch || role === Role.transparent)
          starts.add(nodeOf(graph.from[arc])).add(nodeOf(graph.to[arc]));
      }
    }
    const ends = [
      ...endpoints.map(({ node }) => node),
      ...graph.checks.map(({ data }) => nodeOf(data)),
      ...graph.ports.values(),
    ];
    checkEnds(constraints, starts, new Set(ends));
  }

  /** Delays need to know which clocks are ideal, and the clocks' latencies then need the delays. */
  private findClocks(order: Int32Array): ClockNetwork {
    const { graph, constraints, options } = this;
    declareClocks(graph, constraints, options);
    const network = new ClockNetwork(graph, constraints, order);
    if (constraints.file === undefined) declareDividedClocks(graph, constraints, network);
    const idealSlew = (vertex: Vertex, corner: number): number | undefined => {
      const ideal = network.at(vertex).find((arrival) => !network.clockOf(arrival).isPropagated);
      return ideal && network.clockOf(ideal).slew[2 * corner + (vertex & 1)];
    };
    applyLibraryDelays(graph, options.delays ?? "generic", constraints.surroundings, idealSlew);
    if (isNamedSkew(options.skew)) applyNamedSkew(graph, options.skew);
    if (options.corner) graph.keepCorner(options.corner);
    network.update();
    return network;
  }

  private findBounds(): Bound[] {
    const declared = this.schedule({ period: this.declaredPeriod, skew: 0 });
    const paths = worstOfEach(
      this.requirements,
      ({ isSetup, suffersSkew, touchesPort }) => Number(isSetup) + 2 * Number(suffersSkew) + 4 * Number(touchesPort),
      (requirement) => marginOf(requirement, declared),
    );
    const pulses = worstOfEach(
      this.pulses,
      ({ suffersSkew }) => Number(suffersSkew),
      ({ offset }) => offset,
    );
    const ports = this.constraints.clocks.flatMap(({ timesAt, sources }, index) =>
      timesAt && sources.length > 0 ? index : [],
    );
    return [
      ...paths.map((each): Bound => ({
        margin: (schedule) => marginOf(each, schedule),
        touchesPort: each.touchesPort,
        isCheck: true,
      })),
      ...pulses.map((each): Bound => ({ margin: (schedule) => pulseMargin(each, schedule), isCheck: true })),
      ...this.rules.map((rule): Bound => ({ margin: (schedule) => this.ruleMargin(rule, schedule), isCheck: true })),
      ...ports.flatMap((clock): Bound[] => [
        { margin: ({ times }) => times[clock].high - 1, isCheck: false },
        { margin: ({ times }) => times[clock].period - times[clock].high - 1, isCheck: false },
      ]),
    ];
  }
}
