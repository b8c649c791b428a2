import { type CellKind, CELL_NAMES } from "./cells.js";
import { formatLocation, LatchworkError, listSome, type SourceLocation } from "./errors.js";
import { IntList } from "./int-list.js";
import { CONSTANT_NETS, type Logic, type Net, NO_NET, UNKNOWN } from "./logic.js";
import { bitName, pathIn } from "./names.js";
import { type CellDetails, Netlist, type Scope, type Signal } from "./netlist.js";

/** Where a new cell belongs, and its optional properties. */
export interface CellSite {
  readonly scope: number;
  readonly source?: SourceLocation;
  readonly flags?: number;
  readonly initial?: Logic;
  readonly details?: CellDetails;
  readonly ordinal?: number;
}

/** Collects cells and connections in any order, then merges connected nets into a `Netlist`. */
export class NetlistBuilder {
  readonly scopes: Scope[] = [];
  readonly signals: Signal[] = [];
  readonly warnings: string[] = [];
  private netLimit: number = CONSTANT_NETS;

  private readonly kind: IntList = new IntList();
  private readonly flags: IntList = new IntList();
  private readonly initial: IntList = new IntList();
  private readonly scope: IntList = new IntList();
  private readonly ordinal: IntList = new IntList();
  private readonly inputStart: IntList = new IntList();
  private readonly inputs: IntList = new IntList();
  private readonly outputStart: IntList = new IntList();
  private readonly outputs: IntList = new IntList();
  private readonly source: (SourceLocation | undefined)[] = [];
  private readonly details: (CellDetails | undefined)[] = [];
  private readonly nextOrdinal: IntList = new IntList();

  private readonly sinks: IntList = new IntList();
  private readonly feeds: IntList = new IntList();
  private readonly connectionSource: (SourceLocation | undefined)[] = [];

  constructor() {
    this.inputStart.push(0);
    this.outputStart.push(0);
  }

  /** A builder with the nets, scopes and signals of `netlist` but none of its cells: the start of a pass. */
  static from(netlist: Netlist): NetlistBuilder {
    const builder = new NetlistBuilder();
    builder.netLimit = netlist.netLimit;
    for (const scope of netlist.scopes) builder.addScope(scope);
    for (const signal of netlist.signals) builder.signals.push(signal);
    for (const warning of netlist.warnings) builder.warnings.push(warning);
    const { kind, scope, ordinal } = netlist.cells;
    for (let cell = 0; cell < kind.length; cell++) builder.takeOrdinal(scope[cell], kind[cell], ordinal[cell]);
    return builder;
  }

  addNet(): Net {
    return this.netLimit++;
  }

  addNets(count: number): Net[] {
    return Array.from({ length: count }, () => this.netLimit++);
  }

  addScope(scope: Scope): number {
    for (let kind = 0; kind < CELL_NAMES.length; kind++) this.nextOrdinal.push(0);
    return this.scopes.push(scope) - 1;
  }

  addCell(kind: CellKind, inputs: ArrayLike<Net>, outputs: ArrayLike<Net>, site: CellSite): void {
    this.kind.push(kind);
    this.flags.push(site.flags ?? 0);
    this.initial.push(site.initial ?? UNKNOWN);
    this.scope.push(site.scope);
    this.ordinal.push(this.takeOrdinal(site.scope, kind, site.ordinal));
    for (let pin = 0; pin < inputs.length; pin++) this.inputs.push(inputs[pin]);
    for (let pin = 0; pin < outputs.length; pin++) this.outputs.push(outputs[pin]);
    this.inputStart.push(this.inputs.length);
    this.outputStart.push(this.outputs.length);
    this.source.push(site.source);
    this.details.push(site.details);
  }

  /** Adds a cell with one output, on a new net. */
  addGate(kind: CellKind, inputs: ArrayLike<Net>, site: CellSite): Net {
    const output = this.addNet();
    this.addCell(kind, inputs, [output], site);
    return output;
  }

  copyCell(netlist: Netlist, cell: number): void {
    this.addCell(netlist.kindOf(cell), netlist.inputsOf(cell), netlist.outputsOf(cell), siteOf(netlist, cell));
  }

  /** Makes `sink` the same net as `feed`, which drives it. */
  connect(sink: Net, feed: Net, source?: SourceLocation): void {
    this.sinks.push(sink);
    this.feeds.push(feed);
    this.connectionSource.push(source);
  }

  /** Marks the nets that some cell or connection reads. */
  findReadNets(): Uint8Array {
    const read = new Uint8Array(this.netLimit);
    for (const net of this.inputs.view()) read[net] = 1;
    for (const net of this.feeds.view()) read[net] = 1;
    return read;
  }

  finish(): Netlist {
    this.refuseDoubleDrivers();
    const root = this.findRoots();
    const renumbered = new Int32Array(this.netLimit).fill(NO_NET);
    let netLimit = 0;
    const rename = (net: Net): Net => {
      if (renumbered[root[net]] === NO_NET) renumbered[root[net]] = netLimit++;
      return renumbered[root[net]];
    };
    for (let net = 0; net < CONSTANT_NETS; net++) rename(net);
    const outputs = this.outputs.view().map(rename);
    const inputs = this.inputs.view().map(rename);
    const signals = this.signals.map((signal) => ({ ...signal, nets: signal.nets.map(rename) }));
    const cells = {
      kind: new Uint8Array(this.kind.view()),
      flags: new Uint8Array(this.flags.view()),
      initial: new Uint8Array(this.initial.view()),
      scope: this.scope.toArray(),
      ordinal: this.ordinal.toArray(),
      inputStart: this.inputStart.toArray(),
      inputs,
      outputStart: this.outputStart.toArray(),
      outputs,
      source: this.source,
      details: this.details,
    };
    return new Netlist(netLimit, cells, this.scopes, signals, this.warnings);
  }

  private takeOrdinal(scope: number, kind: number, fixed: number | undefined): number {
    const slot = scope * CELL_NAMES.length + kind;
    const ordinal = fixed ?? this.nextOrdinal.items[slot];
    this.nextOrdinal.items[slot] = Math.max(this.nextOrdinal.items[slot], ordinal + 1);
    return ordinal;
  }

  private forEachDriver(visit: (net: Net, source: SourceLocation | undefined) => void): void {
    for (const { scope, role, nets, source } of this.signals) {
      if (scope === 0 && role === "input") for (const net of nets) visit(net, source);
    }
    const start = this.outputStart.items;
    for (let cell = 0; cell < this.kind.length; cell++) {
      for (let pin = start[cell]; pin < start[cell + 1]; pin++) visit(this.outputs.items[pin], this.source[cell]);
    }
    this.sinks.view().forEach((net, index) => visit(net, this.connectionSource[index]));
  }

  private refuseDoubleDrivers(): void {
    const driven = new Uint8Array(this.netLimit).fill(1, 0, CONSTANT_NETS);
    this.forEachDriver((net, source) => {
      if (driven[net]++ === 0) return;
      const places: string[] = [];
      this.forEachDriver((other, place) => other === net && places.push(formatLocation(place)));
      throw new LatchworkError(
        `${this.describe(net)} has more than one driver: at ${listSome(places)}`,
        "Keep one of them, or choose between them with a multiplexer or tri-state drivers.",
        source,
      );
    });
  }

  /** For each net, the net at the driving end of its chain of connections. */
  private findRoots(): Int32Array {
    const connection = new Int32Array(this.netLimit).fill(NO_NET);
    this.sinks.view().forEach((net, index) => (connection[net] = index));
    const ON_PATH = -2;
    const root = connection.map((index, net) => (index === NO_NET ? net : NO_NET));
    const path = new IntList();
    for (let first = 0; first < root.length; first++) {
      let net = first;
      for (; root[net] === NO_NET; net = this.feeds.items[connection[net]]) {
        root[net] = ON_PATH;
        path.push(net);
      }
      if (root[net] === ON_PATH) {
        const ring = [...path.view().subarray(path.view().indexOf(net))];
        throw new LatchworkError(
          `a loop of plain wires has no driver: ${listSome(ring.slice(0, 20).map((each) => this.describe(each)))}`,
          "Drive one of them from outside the loop.",
          this.connectionSource[connection[net]],
        );
      }
      while (path.length > 0) root[path.pop()] = root[net];
    }
    return root;
  }

  private describe(net: Net): string {
    if (net < CONSTANT_NETS) return "a constant";
    const signal = this.signals.find((each) => each.nets.includes(net));
    return signal
      ? `"${pathIn(this.scopes, signal.scope, bitName(signal, signal.nets.indexOf(net)))}"`
      : "an unnamed net";
  }
}

/** Everything about a cell but its kind and pins. */
export function siteOf({ cells }: Netlist, cell: number): CellSite {
  return {
    scope: cells.scope[cell],
    source: cells.source[cell],
    flags: cells.flags[cell],
    initial: cells.initial[cell],
    details: cells.details[cell],
    ordinal: cells.ordinal[cell],
  };
}
