// Measures a pipeline of latches that share one clock pulse, for the bounds in classical.ts.
import { EDGES, type Element, nodeOf, type Vertex, vertexOf } from "../netlist/arcs/graph.js";
import { Role } from "../netlist/library/library.js";
import { Arrivals, type Sweep } from "./arrivals.js";
import type { ClassicalBounds, TimeRange } from "./classical.js";
import type { ClockArrival } from "./clock-arrivals.js";
import type { ClockNetwork } from "./clock-network.js";
import type { EdgePairs } from "./edge-pairs.js";
import { otherEndOf } from "./requirements.js";
import { type EdgePair, NO_EDGE, type Schedule } from "./schedule.js";

interface Latch {
  readonly element: Element;
  readonly open: ClockArrival;
  readonly close: ClockArrival;
  readonly through: readonly number[];
}

const rangeOf = (values: readonly number[]): TimeRange => ({
  min: values.reduce((least, value) => Math.min(least, value), Infinity),
  max: values.reduce((most, value) => Math.max(most, value), -Infinity),
});

function findLatches({ graph }: Sweep, network: ClockNetwork): Latch[] {
  return graph.elements.flatMap((element) => {
    const through: number[] = [];
    for (let arc = element.firstArc; arc < element.endArc; arc++)
      if (graph.role[arc] === Role.transparent) through.push(arc);
    const check = through.length === 0 ? undefined : graph.checksOf(element).find(({ isLatch }) => isLatch);
    return (check ? network.at(check.clock) : []).flatMap((close) => {
      const open = otherEndOf(network, close);
      return open ? [{ element, open, close, through }] : [];
    });
  });
}

/** What the bounds need to know of a netlist. */
export class Segments {
  /** Its latches are made of gates, which is what the bounds are for. */
  readonly areOfGates: boolean;
  private readonly gateDelay: TimeRange;
  private readonly inverseSkew: number;
  private readonly pulse: EdgePair;
  private readonly ownWidth: number;

  private constructor(
    { graph }: Sweep,
    network: ClockNetwork,
    pairs: EdgePairs,
    latches: readonly Latch[],
    private readonly logicDelay: TimeRange,
    private readonly treeSkew: number,
    private readonly jitter: number,
  ) {
    this.areOfGates = latches.every(({ element }) => element.gateDelay);
    this.gateDelay = rangeOf(
      latches.flatMap(
        ({ element, through }) =>
          element.gateDelay ?? through.flatMap((arc) => [graph.early[arc] / 2, graph.late[arc] / 2]),
      ),
    );
    const lag = ({ element, open, close }: Latch): number[] =>
      [open, close].flatMap(({ vertex, edge, late }) =>
        network
          .at(vertexOf(element.pins[1], (vertex & 1) ^ 1))
          .flatMap((inverse) => (inverse.edge === edge ? Math.abs(inverse.late - late) : [])),
      );
    this.inverseSkew = rangeOf([0, ...latches.filter(({ element }) => element.gateDelay).flatMap(lag)]).max;
    const [{ open, close }] = latches;
    this.pulse = pairs.otherEnd(pairs.before(open.edge, open.edge), close.edge, 1);
    this.ownWidth = close.late - open.late;
  }

  /** Nothing, unless some latch feeds another that the same edge opens. */
  static of(sweep: Sweep, network: ClockNetwork, pairs: EdgePairs, jitter: number): Segments | undefined {
    const { graph, tags } = sweep;
    const latches = findLatches(sweep, network);
    if (latches.length === 0) return undefined;
    const ends = ({ through }: Latch, side: Int32Array): Vertex[] =>
      [...new Set(through.map((arc) => nodeOf(side[arc])))].flatMap((node) =>
        EDGES.map((edge) => vertexOf(node, edge)),
      );
    const noExceptions = tags.exceptions.start([], 0, NO_EDGE);
    /** For each segment's end, the worst of `start` plus the logic on the way, less `start` at that end. */
    const measure = (corner: "early" | "late", start: (latch: Latch) => number, logic: number): [Latch, number][] => {
      const seeds = latches.flatMap((latch) =>
        ends(latch, graph.to).map((vertex) => ({
          vertex,
          tag: tags.of(latch.open.edge, "latch", noExceptions),
          time: start(latch),
        })),
      );
      const arrivals = new Arrivals(
        { ...sweep, derates: { cell: [logic, logic], wire: [logic, logic] } },
        corner,
        seeds,
      );
      return latches.flatMap((latch) =>
        ends(latch, graph.from).flatMap((vertex) =>
          [...arrivals.time.subarray(arrivals.first[vertex], arrivals.end[vertex])].flatMap(
            (time, at): [Latch, number][] =>
              arrivals.tagOf(arrivals.first[vertex] + at).launch === latch.open.edge
                ? [[latch, time - start(latch)]]
                : [],
          ),
        ),
      );
    };
    const longest = measure("late", () => 0, 1);
    if (longest.length === 0) return undefined;
    const { edge } = longest[0][0].open;
    const values = (found: [Latch, number][]): TimeRange =>
      rangeOf(found.flatMap(([{ open }, value]) => (open.edge === edge ? value : [])));
    const logicDelay = { min: values(measure("early", () => 0, 1)).min, max: values(longest).max };
    const latency = ({ open }: Latch): number => open.late;
    const treeSkew = Math.max(values(measure("late", latency, 0)).max, -values(measure("early", latency, 0)).min);
    return new Segments(
      sweep,
      network,
      pairs,
      latches.filter(({ open }) => open.edge === edge),
      logicDelay,
      treeSkew,
      jitter,
    );
  }

  boundsAt(schedule: Schedule): ClassicalBounds {
    const { gateDelay, logicDelay, inverseSkew } = this;
    const skew = schedule.scenario.skew + this.treeSkew;
    const narrowest = 3 * gateDelay.max - gateDelay.min + skew;
    return {
      gateDelay,
      logicDelay,
      skew,
      inverseSkew,
      period: schedule.times[this.pulse.launch >> 1].period,
      pulseWidth: schedule.separation(this.pulse) + this.ownWidth,
      cotten: {
        // (5), (6), and the unnumbered rule that the clock be low for as long as it must be high.
        pulseWidth: { min: narrowest, max: logicDelay.min + 2 * gateDelay.min - skew },
        minPeriod: 2 * gateDelay.max + logicDelay.max + skew,
        doubledPeriod: 2 * narrowest,
      },
      hallinFlynn: {
        // (8) and (7). The shortest pulse that moves a gate is its delay, and jitter is the doubt about the width.
        pulseWidth: { min: 2 * gateDelay.max + skew, max: logicDelay.min + gateDelay.min },
        minLogicDelay: 2 * gateDelay.max + skew + inverseSkew + this.jitter,
      },
    };
  }
}
