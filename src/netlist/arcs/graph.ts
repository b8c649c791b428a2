import type { Corner } from "../delays.js";
import type { SourceLocation } from "../errors.js";
import { type Grouping, groupByKey } from "../int-list.js";
import { instancePath } from "../library/instances.js";
import { type BooleanFunction, type CheckKind, type LibraryCell, Role, type Span } from "../library/library.js";
import type { Table } from "../library/table.js";
import { HIGH, type Logic, LOW, type Net } from "../logic.js";
import { cellPath, netPath } from "../names.js";
import type { Netlist } from "../netlist.js";

/** A net, by its own number, or a pin, numbered after the nets. */
export type Node = number;
/** One edge at a node. */
export type Vertex = number;

export const vertexOf = (node: Node, edge: Logic): Vertex => 2 * node + edge;
export const nodeOf = (vertex: Vertex): Node => vertex >> 1;
export const EDGES: readonly Logic[] = [LOW, HIGH];

/** A set of roles. */
export const COMBINATIONAL = (1 << Role.wire) | (1 << Role.logic);
/** The role of an arc that carries nothing. */
export const DISABLED = 7;

/** Something with named pins: a library's cell, a storage cell of our own, or a latch made of gates. */
export interface Element {
  readonly type: string;
  readonly scope: number;
  /** The netlist's cells in it. */
  readonly cells: readonly number[];
  readonly libraryCell?: LibraryCell;
  /** Its output, if it is a latch of gates. */
  readonly loop?: Net;
  /** The least and the greatest delay among that latch's gates. */
  readonly gateDelay?: Span;
  readonly source: SourceLocation | undefined;
  pins: readonly Node[];
  /** Its own arcs lie between these, and its checks start at the others. */
  firstArc: number;
  endArc: number;
  readonly firstCheck: number;
  readonly firstWidth: number;
}

export interface TimingPin {
  /** A port of the top module has none. */
  readonly element?: Element;
  readonly name: string;
  readonly net: Net;
  readonly drivesNet: boolean;
  /** The arcs between it and its net are this one, for a fall, and the next. */
  readonly wire: number;
}

interface Limit {
  /** Picoseconds. */
  limit: number;
  readonly table?: Table;
}

export interface Check extends Limit {
  readonly kind: CheckKind;
  readonly data: Vertex;
  /** The edge that takes the data: for a latch, the one that closes it. */
  readonly clock: Vertex;
  readonly isLatch: boolean;
  readonly when?: BooleanFunction;
  /** For recovery and removal: the state that the pin holds its cell at. */
  readonly forces?: Logic;
}

export interface WidthCheck extends Limit {
  /** The edge that starts the pulse. */
  readonly leading: Vertex;
}

const NO_PINS: readonly Node[] = [];

/** Every way in which one edge can cause another, with its least and greatest delay, and the checks on them. */
export class TimingGraph {
  readonly elements: Element[] = [];
  readonly pins: TimingPin[] = [];
  readonly checks: Check[] = [];
  readonly widths: WidthCheck[] = [];
  /** The top module's ports, a bit at a time, by name. An inout is its output here, and has a second pin among the inputs. */
  readonly ports: Map<string, Node> = new Map();
  readonly inputs: Node[] = [];

  arcCount: number = 0;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly role: Uint8Array;
  readonly early: Float64Array;
  readonly late: Float64Array;
  private readonly netLimit: number;
  private incomingArcs: Grouping | undefined;
  private outgoingArcs: Grouping | undefined;

  /** `room` is at least the number of arcs that it will have. Memory that is never written costs nothing. */
  constructor(
    readonly netlist: Netlist,
    room: number,
  ) {
    this.from = new Int32Array(room);
    this.to = new Int32Array(room);
    this.role = new Uint8Array(room);
    this.early = new Float64Array(room);
    this.late = new Float64Array(room);
    this.netLimit = netlist.netLimit;
  }

  get nodeCount(): number {
    return this.netLimit + this.pins.length;
  }

  /** Arcs by the node that they reach. No arc may be added after this is asked for. */
  get incoming(): Grouping {
    return (this.incomingArcs ??= this.groupArcs(this.to));
  }

  get outgoing(): Grouping {
    return (this.outgoingArcs ??= this.groupArcs(this.from));
  }

  arcsInto(node: Node): Int32Array {
    const { start, items } = this.incoming;
    return items.subarray(start[node], start[node + 1]);
  }

  arcsFrom(node: Node): Int32Array {
    const { start, items } = this.outgoing;
    return items.subarray(start[node], start[node + 1]);
  }

  hasRole(arc: number, roles: number): boolean {
    return ((roles >> this.role[arc]) & 1) === 1;
  }

  pinAt(node: Node): TimingPin | undefined {
    return node < this.netLimit ? undefined : this.pins[node - this.netLimit];
  }

  netAt(node: Node): Net {
    return this.pinAt(node)?.net ?? node;
  }

  addArc(from: Vertex, to: Vertex, role: number, early: number = 0, late: number = 0): void {
    const arc = this.arcCount++;
    this.from[arc] = from;
    this.to[arc] = to;
    this.role[arc] = role;
    this.early[arc] = early;
    this.late[arc] = late;
  }

  /** `addPins` comes first, so that the arcs which `addArcs` makes lie together. */
  addElement(
    element: Pick<Element, "type" | "scope" | "cells" | "libraryCell" | "loop" | "gateDelay" | "source">,
    addPins: (element: Element) => void,
    addArcs: (pins: readonly Node[]) => void,
  ): void {
    const { type, scope, cells, libraryCell, loop, gateDelay, source } = element;
    const added: Element = {
      type,
      scope,
      cells,
      libraryCell,
      loop,
      gateDelay,
      source,
      pins: NO_PINS,
      firstArc: 0,
      endArc: 0,
      firstCheck: this.checks.length,
      firstWidth: this.widths.length,
    };
    this.elements.push(added);
    const first = this.nodeCount;
    addPins(added);
    added.pins = new Array<Node>(this.nodeCount - first).fill(first).map((node, index) => node + index);
    added.firstArc = this.arcCount;
    addArcs(added.pins);
    added.endArc = this.arcCount;
  }

  /** Adds a pin and the wire between it and its net. */
  addPin(element: Element | undefined, name: string, net: Net, drivesNet: boolean): Node {
    const node = this.nodeCount;
    this.pins.push({ element, name, net, drivesNet, wire: this.arcCount });
    if (!element && !this.ports.has(name)) this.ports.set(name, node);
    if (!element && drivesNet) this.inputs.push(node);
    for (let edge = LOW; edge <= HIGH; edge++)
      this.addArc(vertexOf(drivesNet ? node : net, edge), vertexOf(drivesNet ? net : node, edge), Role.wire);
    return node;
  }

  /** A library cell's arc keeps its role here even when it has been disabled. */
  roleIn({ libraryCell, firstArc }: Element, arc: number): number {
    return libraryCell?.arcs[arc - firstArc].role ?? this.role[arc];
  }

  checksOf({ firstCheck, pins }: Element): Check[] {
    let end = firstCheck;
    while (end < this.checks.length && nodeOf(this.checks[end].data) <= pins.at(-1)!) end++;
    return this.checks.slice(firstCheck, end);
  }

  widthsOf({ firstWidth, pins }: Element): WidthCheck[] {
    let end = firstWidth;
    while (end < this.widths.length && nodeOf(this.widths[end].leading) <= pins.at(-1)!) end++;
    return this.widths.slice(firstWidth, end);
  }

  /** Makes every arc take one end of its range. */
  keepCorner(corner: Corner): void {
    const [kept, other] = corner === "min" ? [this.early, this.late] : [this.late, this.early];
    other.set(kept.subarray(0, this.arcCount));
  }

  elementName({ libraryCell, scope, loop, cells }: Element): string {
    if (libraryCell) return instancePath(this.netlist, scope);
    return loop === undefined ? cellPath(this.netlist, cells[0]) : netPath(this.netlist, loop);
  }

  /** `instance/pin`, or the name of a port or a net. */
  nameOf(node: Node): string {
    const pin = this.pinAt(node);
    if (!pin) return netPath(this.netlist, node);
    return pin.element ? `${this.elementName(pin.element)}/${pin.name}` : pin.name;
  }

  sourceOf(node: Node): SourceLocation | undefined {
    const { netlist } = this;
    const pin = this.pinAt(node);
    if (!pin) return netlist.cells.source[netlist.driver[node]];
    const role = this.pinAt(this.ports.get(pin.name) ?? node)!.drivesNet ? "input" : "output";
    return (pin.element ?? netlist.portSignals.find((port) => port.role === role && port.nets.includes(pin.net)))
      ?.source;
  }

  private groupArcs(ends: Int32Array): Grouping {
    const { arcCount } = this;
    return groupByKey(this.nodeCount, (add) => {
      for (let arc = 0; arc < arcCount; arc++) add(ends[arc] >> 1, arc);
    });
  }
}
