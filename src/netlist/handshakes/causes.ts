import { buildTimingGraph } from "../arcs/build.js";
import { EDGES, type Element, nodeOf, type TimingGraph, type Vertex, vertexOf } from "../arcs/graph.js";
import { applyLibraryDelays } from "../arcs/library-delays.js";
import { Cell, Pin } from "../cells.js";
import { computeDelays, type Corner, type DelayModel, type NetDelays } from "../delays.js";
import { EventHeap } from "../event-heap.js";
import { Role } from "../library/library.js";
import { HIGH, type Logic, LOW, type Net } from "../logic.js";
import type { Netlist } from "../netlist.js";
import { portChannels } from "./channels.js";

export interface DelayConditions {
  readonly model: DelayModel;
  /** Without one, any mixture of the two. */
  readonly corner?: Corner;
  /** The percentage by which each delay may be longer or shorter. */
  readonly spread: number;
}

/** The role of an arc through a C-element, a mutex or the circuit's surroundings. */
export const HANDSHAKE = 5;

export interface Cause {
  readonly from: Vertex;
  readonly role: number;
  early: number;
  late: number;
}

/** Static timing's arcs, with those that it leaves out because no clock governs them. */
export class Causes {
  readonly graph: TimingGraph;
  /** By the vertex that they cause. */
  readonly of: readonly Cause[][];
  private readonly spread: number;

  constructor(netlist: Netlist, { model, corner, spread }: DelayConditions) {
    const graph = (this.graph = buildTimingGraph(netlist, model, corner));
    applyLibraryDelays(graph, model);
    if (corner) graph.keepCorner(corner);
    this.spread = spread / 100;
    this.of = Array.from({ length: 2 * graph.nodeCount }, () => []);
    for (let arc = 0; arc < graph.arcCount; arc++)
      if (graph.role[arc] <= Role.transparent)
        this.add(graph.from[arc], graph.to[arc], graph.role[arc], graph.early[arc], graph.late[arc]);
    const [early, late] = (["min", "max"] as const).map((end) => computeDelays(netlist, model, corner ?? end));
    for (const element of graph.elements) if (!element.libraryCell) this.addClockless(element, early, late);
    // The surroundings may answer at once.
    for (const { direction, request, acknowledge } of portChannels(netlist))
      for (const edge of EDGES)
        if (direction === "input") this.add(vertexOf(acknowledge, edge), vertexOf(request, edge ^ 1), HANDSHAKE, 0, 0);
        else this.add(vertexOf(request, edge), vertexOf(acknowledge, edge), HANDSHAKE, 0, 0);
  }

  /** Gives the delay line that drives `net` another delay. */
  setDelay(net: Net, edge: Logic, delay: number): void {
    for (const cause of this.of[vertexOf(net, edge)])
      [cause.early, cause.late] = [delay * (1 - this.spread), delay * (1 + this.spread)];
  }

  /** The least time from one clock pin's edge to the next edge at another, or at the same. */
  between(launch: Vertex, capture: Vertex): number {
    const [first, second] = [this.rootOf(launch), this.rootOf(capture)];
    if (first.root !== second.root) return new Leads(this, [capture]).from(first.root) - first.late;
    const roundOf = ({ from, early }: Cause): number => early + new Leads(this, [from]).from(first.root);
    const awaited = this.awaitedBy(first.root).map(roundOf).filter(Number.isFinite);
    const round = awaited.length > 0 ? Math.max(...awaited) : Math.min(...this.of[first.root].map(roundOf));
    const branches = first.net === second.net ? 0 : second.early - first.late;
    return round + branches;
  }

  /** The inputs of a C-element that must all move again between one edge of its output and the next like it. */
  private awaitedBy(edge: Vertex): Cause[] {
    const { netlist } = this.graph;
    if (netlist.kindOf(netlist.driver[nodeOf(edge)]) !== Cell.cElement) return [];
    return this.of[edge].filter(({ from }) => this.of[edge ^ 1].some((other) => other.from === (from ^ 1)));
  }

  /** Back through buffers, inverters and delays. */
  private rootOf(pin: Vertex): { root: Vertex; net: Net; early: number; late: number } {
    const found = { root: pin, net: this.graph.netAt(nodeOf(pin)), early: 0, late: 0 };
    for (const seen = new Set<Vertex>(); !seen.has(found.root);) {
      seen.add(found.root);
      const [cause, ...others] = this.of[found.root];
      if (!cause || others.length > 0 || cause.role > Role.logic) break;
      [found.root, found.early, found.late] = [cause.from, found.early + cause.early, found.late + cause.late];
    }
    return found;
  }

  private add(from: Vertex, to: Vertex, role: number, early: number, late: number): void {
    this.of[to].push({ from, role, early: early * (1 - this.spread), late: late * (1 + this.spread) });
  }

  private addClockless({ cells: [cell] }: Element, early: NetDelays, late: NetDelays): void {
    const { netlist } = this.graph;
    const [inputs, outputs] = [netlist.inputsOf(cell), netlist.outputsOf(cell)];
    const arc = (from: Net, fromEdge: Logic, to: Net, edge: Logic): void => {
      const [least, most] = [early, late].map(({ rise, fall }) => (edge === HIGH ? rise : fall)[to]);
      this.add(vertexOf(from, fromEdge), vertexOf(to, edge), HANDSHAKE, least, most);
    };
    if (netlist.kindOf(cell) === Cell.mutex) {
      outputs.forEach((grant, side) => {
        for (const edge of EDGES) arc(inputs[side], edge, grant, edge);
        arc(outputs[side ^ 1], LOW, grant, HIGH);
      });
    } else if (netlist.kindOf(cell) === Cell.cElement) {
      const { both, rise } = netlist.cells.details[cell]!.cElement!;
      inputs.subarray(Pin.preset + 1).forEach((input, index) => {
        if (index < both + rise) arc(input, HIGH, outputs[0], HIGH);
        if (index < both || index >= both + rise) arc(input, LOW, outputs[0], LOW);
      });
    }
  }
}

/** The least time from any edge to one of some target edges. It searches back only as far as it is asked. */
export class Leads {
  private readonly settled: Set<Vertex> = new Set();
  private readonly best: Map<Vertex, number> = new Map();
  private readonly frontier: EventHeap = new EventHeap();

  /** A path may start at an edge that is `barred`, but not go through one. */
  constructor(
    private readonly causes: Causes,
    targets: readonly Vertex[],
    private readonly barred: (vertex: Vertex) => boolean = () => false,
  ) {
    for (const target of targets) {
      this.best.set(target, 0);
      this.frontier.add(0, target);
    }
  }

  /** `Infinity` if there is no path. */
  from(vertex: Vertex): number {
    const { settled, best, frontier } = this;
    while (!settled.has(vertex) && frontier.firstTime < Infinity) {
      const lead = frontier.firstTime;
      const reached = frontier.take();
      if (settled.has(reached)) continue;
      settled.add(reached);
      if (this.barred(reached)) continue;
      for (const cause of this.causes.of[reached]) {
        const further = lead + cause.early;
        if (settled.has(cause.from) || further >= (best.get(cause.from) ?? Infinity)) continue;
        best.set(cause.from, further);
        frontier.add(further, cause.from);
      }
    }
    return best.get(vertex) ?? Infinity;
  }
}
