import { type DelayModel, UNIT_DELAY, UNIT_LIMITS } from "../delays.js";
import { librariesOf } from "../library/instances.js";
import { type ByEdge, isSetupLike, type Library, type LibraryArc, Role, type WireLoad } from "../library/library.js";
import { HIGH, type Logic, LOW } from "../logic.js";
import { DrivenWire } from "./driven-wire.js";
import { COMBINATIONAL, DISABLED, EDGES, type Node, nodeOf, type TimingGraph, type Vertex, vertexOf } from "./graph.js";
import { NetLoad, type Quad } from "./net-load.js";
import { orderNodes } from "./order.js";

/** A library's cell that stands outside an input port. */
export interface DrivingCell {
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
export type IdealSlew = (vertex: Vertex, corner: number) => number | undefined;

const [EARLY, LATE] = [0, 1];

/** Works out slews in the order of flow, and from them each table's delay. Nothing is rounded. */
class Calculator {
  /** By corner, then by vertex; NaN until something reaches it. */
  private readonly slews: Float64Array[];
  private readonly delays: number[][];
  private readonly load: NetLoad;
  private readonly wire: DrivenWire = new DrivenWire();

  constructor(
    private readonly graph: TimingGraph,
    private readonly library: Library,
    private readonly surroundings: Surroundings,
    private readonly idealSlew: IdealSlew,
  ) {
    this.slews = [EARLY, LATE].map(() => new Float64Array(2 * graph.nodeCount).fill(NaN));
    this.delays = [graph.early, graph.late];
    this.load = new NetLoad(
      graph,
      surroundings.loads,
      surroundings.wireLoad ?? library.defaultWireLoad,
      library.wireTree,
    );
  }

  run(): void {
    const { graph } = this;

    const { nodes, closing } = orderNodes(graph, COMBINATIONAL | (1 << Role.launch) | (1 << Role.override));
    for (const node of nodes) if (graph.pinAt(node)?.drivesNet) this.drive(node, false);
    // The slews at the start of these arcs were not known when their ends were reached.
    const late = new Set(closing.map((arc) => nodeOf(graph.to.items[arc])));
    for (const node of nodes)
      if (
        graph.pinAt(node)?.drivesNet &&
        (late.has(node) || graph.pinAt(node)!.element?.libraryCell?.storage[0]?.isLatch)
      )
        this.drive(node, true);
    for (const check of graph.checks) {
      const [data, clock] = isSetupLike(check.kind) ? [LATE, EARLY] : [EARLY, LATE];
      if (check.table) check.limit = check.table.at(this.clockSlew(check.clock, clock), this.slewAt(check.data, data));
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
    const { graph, load, wire } = this;
    const { element, net } = graph.pinAt(node)!;
    if (element && !element.libraryCell) return;
    const { start, items } = graph.incoming;
    load.select(net);
    for (let corner = EARLY; corner <= LATE; corner++) {
      for (let edge = LOW; edge <= HIGH; edge++) {
        load.measure(corner, edge, node);
        if (!element) this.drivePort(node, corner, edge);
        for (let at = start[node]; at < start[node + 1]; at++) {
          const arc = items[at];
          const [from, role] = [graph.from.items[arc], graph.role.items[arc]];
          if ((graph.to.items[arc] & 1) !== edge || role === DISABLED) continue;
          if (role === Role.transparent && !again) continue;
          const slew = role === Role.launch ? this.clockSlew(from, corner) : this.slewAt(from, corner);
          wire.drive(graph.tables[arc]!, slew, load, element!.libraryCell!.library.thresholds[edge]);
          this.delays[corner][arc] = wire.delay;
          // No path goes through a clear or a preset, so neither does its slew.
          if (role !== Role.override) this.reachLoads(corner, edge);
        }
      }
    }
  }

  /** A driving cell adds only the part of its delay that comes from the load. */
  private drivePort(node: Node, corner: number, edge: Logic): void {
    const { load, wire, surroundings } = this;
    const cell = surroundings.drivingCells.get(node)?.[2 * corner + edge];
    const added = (cell?.arcs ?? [])
      .filter((arc) => arc.toEdge === edge)
      .map((arc) => {
        const slew = cell!.inputSlew[arc.fromEdge];
        wire.drive(arc, slew, load, cell!.library.thresholds[edge]);
        this.reachLoads(corner, edge);
        return wire.delay - arc.delay.at(slew, 0);
      });
    if (added.length > 0)
      this.delays[corner][this.graph.pinAt(node)!.wire + edge] =
        corner === LATE ? Math.max(...added) : Math.min(...added);
    else {
      wire.driveIdeally(surroundings.inputSlews.get(node)?.[2 * corner + edge] ?? 0);
      this.reachLoads(corner, edge);
    }
  }

  /** Each load keeps the worst of what the driver's arcs give it. */
  private reachLoads(corner: number, edge: Logic): void {
    const { graph, load, wire } = this;
    const [slews, delays] = [this.slews[corner], this.delays[corner]];
    const sign = corner === LATE ? 1 : -1;
    for (let at = 0; at < load.loads.length; at++) {
      if (at === 0 || load.elmore[at] !== load.elmore[at - 1]) wire.reach(load.elmore[at]);
      const vertex = vertexOf(load.loads[at], edge);
      const arc = graph.pinAt(load.loads[at])!.wire + edge;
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
  graph.tables.forEach((table, arc) => table && (graph.early[arc] = graph.late[arc] = share * UNIT_DELAY));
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
