import { type DelayModel, UNIT_DELAY, UNIT_LIMITS } from "../delays.js";
import { librariesOf } from "../library/instances.js";
import { type ByEdge, isSetupLike, type Library, type LibraryArc, Role, type WireLoad } from "../library/library.js";
import { HIGH, type Logic, LOW } from "../logic.js";
import { DrivenWire } from "./driven-wire.js";
import { COMBINATIONAL, DISABLED, EDGES, type Node, nodeOf, type TimingGraph, type Vertex, vertexOf } from "./graph.js";
import { NetLoad, type Quad } from "./net-load.js";
import { orderNodes } from "./order.js";

/** A library's cell that stands outside an input port. */
interface DrivingCell {
  readonly library: Library;
  readonly arcs: readonly LibraryArc[];
  readonly inputSlew: ByEdge<number>;
}

/** What lies outside the design, or is declared in place of what could be worked out. */
export interface Surroundings {
  /** Femtofarads on output ports, or in place of a net's wire. */
  readonly loads: Map<Node, Quad>;
  readonly inputSlews: Map<Node, Quad>;
  readonly drivingCells: Map<Node, (DrivingCell | undefined)[]>;
  wireLoad?: WireLoad;
}

export const noSurroundings = (): Surroundings => ({
  loads: new Map(),
  inputSlews: new Map(),
  drivingCells: new Map(),
});

/** The slew that a clock pin is taken to have while its clock is ideal. */
type IdealSlew = (vertex: Vertex, corner: number) => number | undefined;

const [EARLY, LATE] = [0, 1];

/** Works out slews in the order of flow, and from them each table's delay. Nothing is rounded. */
class Calculator {
  /** By corner, then by vertex; NaN until something reaches it. */
  private readonly slews: Float64Array[];
  private readonly delays: Float64Array[];
  /** By corner; the same one twice, unless some capacitance has a range. */
  private readonly loads: NetLoad[];
  private readonly wire: DrivenWire = new DrivenWire();

  constructor(
    private readonly graph: TimingGraph,
    library: Library,
    private readonly surroundings: Surroundings,
    private readonly idealSlew: IdealSlew,
  ) {
    this.slews = [EARLY, LATE].map(() => new Float64Array(2 * graph.nodeCount).fill(NaN));
    this.delays = [graph.early, graph.late];
    const make = (): NetLoad =>
      new NetLoad(graph, surroundings.loads, surroundings.wireLoad ?? library.defaultWireLoad, library.wireTree);
    const cells = new Set(graph.elements.map(({ libraryCell }) => libraryCell));
    const loads = [
      ...[...cells].flatMap((cell) => cell?.pins.map(({ capacitance }) => capacitance.flat()) ?? []),
      ...surroundings.loads.values(),
    ];
    const early = make();
    this.loads = [early, loads.every((load) => load[0] === load[2] && load[1] === load[3]) ? early : make()];
  }

  run(): void {
    const { graph } = this;
    const { nodes, closing } = orderNodes(graph, COMBINATIONAL | (1 << Role.launch) | (1 << Role.override));
    // The slews at the start of these arcs, and at a latch's data, are not known when their ends are first reached.
    const closed = new Set(closing.map((arc) => nodeOf(graph.to[arc])));
    const again: Node[] = [];
    for (let rank = 0; rank < nodes.length; rank++) {
      const pin = graph.pinAt(nodes[rank]);
      if (!pin?.drivesNet) continue;
      this.drive(nodes[rank], false);
      if (closed.has(nodes[rank]) || pin.element?.libraryCell?.storage.at(0)?.isLatch) again.push(nodes[rank]);
    }
    for (const node of again) this.drive(node, true);
    for (const check of graph.checks) {
      const corner = isSetupLike(check.kind) ? LATE : EARLY;
      if (check.table)
        check.limit = check.table.at(this.clockSlew(check.clock, 1 - corner), this.slewAt(check.data, corner));
    }
    for (const width of graph.widths)
      if (width.table)
        width.limit = width.table.at(this.clockSlew(width.leading, LATE), this.clockSlew(width.leading ^ 1, LATE));
  }

  private slewAt(vertex: Vertex, corner: number): number {
    return this.slews[corner][vertex] || 0;
  }

  private clockSlew(vertex: Vertex, corner: number): number {
    return this.idealSlew(vertex, corner) ?? this.slewAt(vertex, corner);
  }

  private drive(node: Node, again: boolean): void {
    const { graph, wire } = this;
    const early = this.loads[EARLY];
    const late = this.loads[LATE];
    const { element, net } = graph.pinAt(node)!;
    if (element && !element.libraryCell) return;
    const { start, items } = graph.incoming;
    early.select(net);
    const isSameLoad = early === late;
    if (!isSameLoad) late.select(net);
    for (let edge = LOW; edge <= HIGH; edge++) {
      early.measure(EARLY, edge, node);
      if (!isSameLoad) late.measure(LATE, edge, node);
      for (let corner = EARLY; !element && corner <= LATE; corner++) this.drivePort(node, corner, edge);
      for (let at = start[node]; at < start[node + 1]; at++) {
        const arc = items[at];
        const role = graph.role[arc];
        if ((graph.to[arc] & 1) !== edge || role === DISABLED || (role === Role.transparent && !again)) continue;
        const { arcs, library } = element!.libraryCell!;
        for (let corner = EARLY, solvedFor = NaN; corner <= LATE; corner++) {
          const slew =
            role === Role.launch ? this.clockSlew(graph.from[arc], corner) : this.slewAt(graph.from[arc], corner);
          if (!isSameLoad || slew !== solvedFor)
            wire.drive(arcs[arc - element!.firstArc], (solvedFor = slew), this.loads[corner], library.thresholds[edge]);
          this.delays[corner][arc] = wire.delay;
          // No path goes through a clear or a preset, so neither does its slew.
          if (role !== Role.override) this.reachLoads(corner, edge);
        }
      }
    }
  }

  /** A driving cell adds only the part of its delay that comes from the load. An inout has no slew unless it is given one. */
  private drivePort(node: Node, corner: number, edge: Logic): void {
    const { wire, surroundings } = this;
    const cell = surroundings.drivingCells.get(node)?.[2 * corner + edge];
    const added = (cell?.arcs ?? [])
      .filter((arc) => arc.toEdge === edge)
      .map((arc) => {
        const slew = cell!.inputSlew[arc.fromEdge];
        wire.drive(arc, slew, this.loads[corner], cell!.library.thresholds[edge]);
        this.reachLoads(corner, edge);
        return wire.delay - arc.delay.at(slew, 0);
      });
    if (added.length > 0)
      this.delays[corner][this.graph.pinAt(node)!.wire + edge] =
        corner === LATE ? Math.max(...added) : Math.min(...added);
    else if (surroundings.inputSlews.has(node) || this.graph.ports.get(this.graph.pinAt(node)!.name) === node) {
      wire.driveIdeally(surroundings.inputSlews.get(node)?.[2 * corner + edge] ?? 0);
      this.reachLoads(corner, edge);
    }
  }

  /** Each load keeps the worst of what the driver's arcs give it. */
  private reachLoads(corner: number, edge: Logic): void {
    const { wire } = this;
    const load = this.loads[corner];
    const slews = this.slews[corner];
    const delays = this.delays[corner];
    const sign = corner === LATE ? 1 : -1;
    for (let at = 0; at < load.count; at++) {
      if (at === 0 || load.elmore[at] !== load.elmore[at - 1]) wire.reach(load.elmore[at]);
      const vertex = vertexOf(load.loads[at], edge);
      const arc = load.wires[at] + edge;
      const isFirst = Number.isNaN(slews[vertex]);
      if (isFirst || sign * wire.loadSlew > sign * slews[vertex]) slews[vertex] = wire.loadSlew;
      if (isFirst || sign * wire.wireDelay > sign * delays[arc]) delays[arc] = wire.wireDelay;
    }
  }
}

function applyAnnotations(graph: TimingGraph): void {
  const { scopes } = graph.netlist;
  if (!scopes.some((scope) => scope.annotation)) return;
  const annotateWire = (node: Node, scope: number): void => {
    const { name, wire } = graph.pinAt(node)!;
    for (const edge of EDGES) {
      const span = scopes[scope].annotation?.wires.get(name)?.[edge];
      if (span) [graph.early[wire + edge], graph.late[wire + edge]] = span;
    }
  };
  for (const node of graph.ports.values()) annotateWire(node, 0);
  for (const { scope, libraryCell, pins, firstArc, firstCheck, firstWidth } of graph.elements) {
    const annotation = libraryCell && scopes[scope].annotation;
    if (!annotation) continue;
    for (const node of pins) annotateWire(node, scope);
    for (const [index, span] of annotation.arcs) [graph.early[firstArc + index], graph.late[firstArc + index]] = span;
    for (const [index, span] of annotation.widths) graph.widths[firstWidth + index].limit = span[LATE];
    // A limit is not a delay to be early or late: both kinds of check take the max value, as in OpenSTA.
    for (const [index, span] of annotation.checks) graph.checks[firstCheck + index].limit = span[LATE];
  }
}

function applyUniformDelays(graph: TimingGraph, share: number): void {
  for (const { libraryCell, firstArc, endArc } of graph.elements)
    if (libraryCell) for (const delays of [graph.early, graph.late]) delays.fill(share * UNIT_DELAY, firstArc, endArc);
  for (const check of graph.checks)
    if (check.table && isSetupLike(check.kind)) check.limit = Math.max(1, share * UNIT_LIMITS.setup);
  for (const width of graph.widths) if (width.table) width.limit = share * UNIT_LIMITS.minPulseWidth;
}

/** Gives the library's cells their delays and limits: from their tables, or from an SDF file where it has them. */
export function applyLibraryDelays(
  graph: TimingGraph,
  model: DelayModel,
  surroundings: Surroundings = noSurroundings(),
  idealSlew: IdealSlew = () => undefined,
): void {
  const [library] = librariesOf(graph.netlist);
  if (!library) return;
  if (model === "zero" || model === "unit") return applyUniformDelays(graph, Number(model === "unit"));
  new Calculator(graph, library, surroundings, idealSlew).run();
  applyAnnotations(graph);
}
