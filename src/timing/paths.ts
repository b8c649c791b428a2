import { nodeOf, type Vertex } from "../netlist/arcs/graph.js";
import { Cell } from "../netlist/cells.js";
import { NO_CELL } from "../netlist/netlist.js";
import type { Analysis } from "./analysis.js";
import type { Passage } from "./borrowing.js";
import { isTestBench } from "./port-clocks.js";
import type { PathStep, TimingPath } from "./report-types.js";
import { arrivalOf, borrowOf, marginOf, type Requirement } from "./requirements.js";
import { roundSlack, roundTime } from "./rounding.js";
import { type ClockEdge, NO_EDGE, type Schedule } from "./schedule.js";
import { atNode } from "./step-places.js";

interface Point {
  readonly vertex: Vertex;
  readonly time: number;
  readonly type?: string;
  readonly borrow?: number;
}

/** The requirement, after those of the open latches that its path comes through. */
function chainOf({ borrowing }: Analysis, last: Requirement): Requirement[] {
  const chain = [last];
  const seen = new Set<Passage>();
  for (
    let passage = borrowing.passageOf(last);
    passage?.cause && !seen.has(passage);
    passage = borrowing.passageOf(passage.cause)
  ) {
    seen.add(passage);
    chain.push(passage.cause);
  }
  return chain.reverse();
}

/** One stretch of a path, in time from its own launching edge. */
function pointsOf({ graph }: Analysis, requirement: Requirement, schedule: Schedule, isFirst: boolean): Point[] {
  const { arrivals, entry: last } = requirement;
  const skew = arrivalOf(requirement, schedule) - arrivals.time[last];
  const points: Point[] = [];
  let entry = last;
  for (; ; entry = arrivals.previous[entry]) {
    const vertex = arrivals.vertex[entry];
    const { netlist } = graph;
    const [pin, cell] = [graph.pinAt(nodeOf(vertex)), netlist.driver[nodeOf(vertex)] ?? NO_CELL];
    const isOwnGate =
      cell !== NO_CELL &&
      netlist.kindOf(cell) !== Cell.bus &&
      !graph.pinAt(nodeOf(graph.from[graph.arcsInto(nodeOf(vertex))[0]]));
    if (entry === last || pin?.drivesNet || isOwnGate) points.push({ vertex, time: arrivals.time[entry] + skew });
    if (arrivals.previous[entry] < 0) break;
  }
  const { from, delay = 0 } = arrivals.seeds[~arrivals.previous[entry]];
  const isFromClock = from !== undefined && requirement.suffersSkew;
  if (isFirst && from !== undefined)
    points.push({ vertex: from, time: arrivals.time[entry] - delay + skew, type: isFromClock ? "clock" : undefined });
  return points.reverse();
}

function stepOf({ graph }: Analysis, { vertex, time, type, borrow }: Point, before: number): PathStep {
  const node = nodeOf(vertex);
  const pin = graph.pinAt(node);
  const cell = graph.netlist.driver[node] ?? NO_CELL;
  return atNode(graph, node, {
    name: graph.nameOf(node),
    type:
      type ??
      pin?.element?.type ??
      (cell !== NO_CELL ? graph.netlist.kindNameOf(cell) : pin?.drivesNet === false ? "output" : "input"),
    edge: vertex & 1 ? "rise" : "fall",
    delay: roundTime(time - before),
    time: roundTime(time),
    ...(borrow === undefined ? {} : { borrow: roundTime(borrow) }),
    location: graph.sourceOf(node),
  });
}

/** The borrowing must have been solved for `schedule`. */
export function describePath(analysis: Analysis, last: Requirement, schedule: Schedule): TimingPath {
  const chain = chainOf(analysis, last);
  const points: Point[] = [];
  let start = 0;
  for (const requirement of chain) {
    const own = pointsOf(analysis, requirement, schedule, requirement === chain[0]);
    own.forEach((point, at) => {
      const borrow = at === own.length - 1 && requirement.opening ? borrowOf(requirement, schedule) : undefined;
      points.push({ ...point, time: start + point.time, borrow });
    });
    if (requirement !== last) start += schedule.separation(requirement.opening!.pair);
  }
  const steps = points.map((point, at) => stepOf(analysis, point, points[at - 1]?.time ?? 0));
  const edgeName = (edge: ClockEdge): string | null => {
    if (edge === NO_EDGE) return null;
    const clock = analysis.constraints.clocks[edge >> 1];
    return isTestBench(clock) ? "cycle start" : `${clock.name} ${edge & 1 ? "rise" : "fall"}`;
  };
  const [arrival, margin] = [start + arrivalOf(last, schedule), marginOf(last, schedule)];
  return {
    check: last.check.kind,
    from: steps[0].name,
    to: last.endpoint.name,
    launch: edgeName(chain[0].pair.launch),
    capture: edgeName(last.pair.capture),
    arrival: roundTime(arrival),
    required: roundTime(last.isSetup ? arrival + margin : arrival - margin),
    margin: roundSlack(margin),
    steps,
  };
}
