import type { Library, WireLoad } from "../library/library.js";
import type { Logic, Net } from "../logic.js";
import type { PiLoad } from "./driven-wire.js";
import { type Node, nodeOf, type TimingGraph, type TimingPin } from "./graph.js";

/** A value for each corner and edge, at `2 * corner + edge`, where the early corner is 0 and the late one 1. */
export type Quad = [number, number, number, number];

function lengthOf({ lengths, slope }: WireLoad, fanOut: number): number {
  if (lengths.length === 0) return 0;
  const next = lengths.findIndex(([count]) => count >= fanOut);
  const [count, length] = lengths.at(next)!;
  if (next <= 0) return Math.max(0, length + (fanOut - count) * slope);
  const [before, shorter] = lengths[next - 1];
  return shorter + ((length - shorter) * (fanOut - before)) / (count - before);
}

/** The pins on one net at a time, and the wire that is estimated for them. */
export class NetLoad implements PiLoad {
  near: number = 0;
  resistance: number = 0;
  far: number = 0;
  /** The pins that read the net, with the first arc and the time constant of the wire to each. */
  count: number = 0;
  readonly loads: Node[] = [];
  readonly wires: number[] = [];
  readonly elmore: number[] = [];
  /** Where it has several drivers, they all load it. */
  private readonly drivers: Node[] = [];
  /** By fan-out, and for this net. */
  private readonly lengths: number[] = [];
  private length: number = 0;
  private extra: Quad | undefined;

  constructor(
    private readonly graph: TimingGraph,
    private readonly declared: ReadonlyMap<Node, Quad>,
    private readonly wireLoad: WireLoad | undefined,
    private readonly tree: Library["wireTree"],
  ) {}

  select(net: Net): void {
    const { graph, loads, drivers } = this;
    const { start, items } = graph.outgoing;
    this.count = 0;
    if (drivers.length > 0) drivers.length = 0;
    // Each wire is two arcs.
    for (let at = start[net]; at < start[net + 1]; at++) {
      const far = graph.to[items[at]];
      if ((far & 1) === 0 || !graph.pinAt(nodeOf(far))) continue;
      loads[this.count] = nodeOf(far);
      this.wires[this.count++] = items[at] - 1;
    }
    if (graph.incoming.start[net + 1] - graph.incoming.start[net] > 2)
      for (const arc of graph.arcsInto(net)) if (graph.from[arc] & 1) drivers.push(nodeOf(graph.from[arc]));
    this.extra = this.declared.get(net);
    this.length =
      this.wireLoad && !this.extra && this.count > 0
        ? (this.lengths[this.count] ??= lengthOf(this.wireLoad, this.count))
        : 0;
  }

  /** Reduces the wire to the pi whose admittance has the same first three moments. */
  measure(corner: number, edge: Logic, driver: Node): void {
    const { loads, elmore, tree } = this;
    const capacitance = this.length * (this.wireLoad?.capacitance ?? 0);
    const resistance = tree === "best" ? 0 : this.length * (this.wireLoad?.resistance ?? 0);
    const branch = resistance / this.count;
    let first = 0;
    let second = 0;
    let third = 0;
    for (let at = 0; at < this.count; at++) {
      const own = this.capacitanceOf(loads[at], corner, edge) + capacitance / this.count;
      elmore[at] = branch * own;
      first += own;
      second += elmore[at] * own;
      third += elmore[at] * elmore[at] * own;
      // What lies beyond a port loads the driver, but OpenSTA keeps it out of the wire's delay, and so do we.
      if (!this.graph.pinAt(loads[at])!.element) elmore[at] = (branch * capacitance) / this.count;
    }
    this.far = tree === "worst" ? first : third > 0 ? (second * second) / third : 0;
    this.resistance = tree === "worst" ? resistance : third > 0 ? (third * third) / (second * second * second) : 0;
    if (tree === "worst") elmore.fill(resistance * first);
    this.near = Math.max(0, first - this.far) + (this.extra?.[2 * corner + edge] ?? 0);
    if (this.drivers.length === 0) this.near += this.capacitanceOf(driver, corner, edge);
    for (const each of this.drivers) this.near += this.capacitanceOf(each, corner, edge);
  }

  private capacitanceOf(node: Node, corner: number, edge: Logic): number {
    const pin: TimingPin | undefined = this.graph.pinAt(node);
    if (!pin?.element) return pin ? (this.declared.get(node)?.[2 * corner + edge] ?? 0) : 0;
    const { libraryCell, pins } = pin.element;
    return libraryCell?.pins[node - pins[0]].capacitance[corner][edge] ?? 0;
  }
}
