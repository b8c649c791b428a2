import { type CellKind, CELL_NAMES, holdsOneBit } from "./cells.js";
import type { LatchworkError, SourceLocation } from "./errors.js";
import { IntList } from "./int-list.js";
import { checkLimit } from "./limits.js";
import { findRoots, refuseDoubleDrivers } from "./linking.js";
import { CONSTANT_NETS, HIGH, type Logic, type Net, NO_NET, UNKNOWN } from "./logic.js";
import { type CellDetails, isPort, Netlist, type Operator, type Scope, type Signal, withNetsOf } from "./netlist.js";

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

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
  readonly operators: Operator[] = [];
  readonly warnings: string[] = [];
  netLimit: number = CONSTANT_NETS;

  readonly kind: IntList = new IntList();
  private readonly flags: IntList = new IntList();
  private readonly initial: IntList = new IntList();
  private readonly scope: IntList = new IntList();
  private readonly ordinal: IntList = new IntList();
  readonly inputStart: IntList = new IntList();
  readonly inputs: IntList = new IntList();
  readonly outputStart: IntList = new IntList();
  readonly outputs: IntList = new IntList();
  readonly source: (SourceLocation | undefined)[] = [];
  private readonly details: (CellDetails | undefined)[] = [];
  private readonly nextOrdinal: IntList = new IntList();

  readonly sinks: IntList = new IntList();
  readonly feeds: IntList = new IntList();
  readonly connectionSource: (SourceLocation | undefined)[] = [];

  private clockDoubt: LatchworkError | undefined;
  /** Its signals and scopes belong to another netlist too, so `finish` must copy them. */
  private borrowsSignals: boolean = false;
  private readonly initialByNet: Map<Net, Logic> = new Map();

  constructor() {
    this.inputStart.push(0);
    this.outputStart.push(0);
  }

  /** A builder with the nets, scopes and signals of `netlist` but none of its cells: the start of a pass. */
  static from(netlist: Netlist): NetlistBuilder {
    const builder = new NetlistBuilder();
    builder.netLimit = netlist.netLimit;
    builder.clockDoubt = netlist.clockDoubt;
    builder.borrowsSignals = true;
    for (const scope of netlist.scopes) builder.addScope(scope);
    for (const signal of netlist.signals) builder.signals.push(signal);
    for (const operator of netlist.operators) builder.operators.push(operator);
    for (const warning of netlist.warnings) builder.warnings.push(warning);
    const { kind, scope, ordinal } = netlist.cells;
    for (let cell = 0; cell < kind.length; cell++) builder.takeOrdinal(scope[cell], kind[cell], ordinal[cell]);
    return builder;
  }

  /** A builder that holds all of `netlist`. */
  static copyOf(netlist: Netlist): NetlistBuilder {
    const builder = NetlistBuilder.from(netlist);
    for (let cell = 0; cell < netlist.cellCount; cell++) builder.copyCell(netlist, cell);
    return builder;
  }

  addNet(): Net {
    return this.netLimit++;
  }

  addNets(count: number, source?: SourceLocation): Net[] {
    checkLimit("nets", this.netLimit + count, source);
    const nets = new Array<Net>(count);
    for (let bit = 0; bit < count; bit++) nets[bit] = this.netLimit++;
    return nets;
  }

  addScope(scope: Scope): number {
    checkLimit("instances", this.scopes.length, scope.source);
    for (let kind = 0; kind < CELL_NAMES.length; kind++) this.nextOrdinal.push(0);
    return this.scopes.push(scope) - 1;
  }

  addTopScope(name: string, source: SourceLocation | undefined): number {
    return this.addScope({ name, moduleName: name, parent: -1, source });
  }

  addCell(kind: CellKind, inputs: ArrayLike<Net>, outputs: ArrayLike<Net>, site: CellSite): void {
    checkLimit("cells", this.kind.length + 1, site.source);
    checkLimit("pins", this.inputs.length + inputs.length, site.source);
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

  /** Gives a value at power-up to the storage cell that turns out to drive `net`. */
  setInitial(net: Net, value: Logic): void {
    this.initialByNet.set(net, value);
  }

  /** Makes `nets` count as read, though nothing reads them. */
  markRead(nets: readonly Net[]): void {
    for (const net of nets) this.connect(this.addNet(), net);
  }

  /** Each instance of a module gives the same warning, which is kept once. */
  warnOnce(warning: string): void {
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** Marks the nets that some cell or connection reads. */
  findReadNets(): Uint8Array {
    const read = new Uint8Array(this.netLimit);
    for (const net of this.inputs.view()) read[net] = 1;
    for (const net of this.feeds.view()) read[net] = 1;
    return read;
  }

  /** This is the end of the builder. */
  finish(): Netlist {
    refuseDoubleDrivers(this);
    const root = findRoots(this);
    const renumbered = new Int32Array(this.netLimit).fill(NO_NET);
    let netLimit = 0;
    const rename = (net: Net): Net => {
      if (renumbered[root[net]] === NO_NET) renumbered[root[net]] = netLimit++;
      return renumbered[root[net]];
    };
    for (let net = 0; net < CONSTANT_NETS; net++) rename(net);
    const outputs = this.outputs.view().map(rename);
    const inputs = this.inputs.view().map(rename);
    const ports: Signal[] = [];
    const others: Signal[] = [];
    for (const signal of this.signals) (signal.scope === 0 && isPort(signal) ? ports : others).push(signal);
    const signals = ports.concat(others).map((given) => {
      const signal: Writable<Signal> = this.borrowsSignals ? { ...given } : given;
      signal.nets = given.nets.map(rename);
      return signal;
    });
    const scopes = this.scopes.map((given) => {
      const scope: Writable<Scope> = this.borrowsSignals ? { ...given } : given;
      if (given.pins) scope.pins = given.pins.map(rename);
      return scope;
    });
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
    const operators = this.operators.map((each) => withNetsOf(each, (net) => renumbered[root[net]]));
    const netlist = new Netlist(netLimit, cells, scopes, signals, this.warnings, this.clockDoubt, operators);
    for (const [net, value] of this.initialByNet) {
      const cell = netlist.driver[renumbered[root[net]]];
      if (value <= HIGH && holdsOneBit(cells.kind[cell])) cells.initial[cell] = value;
    }
    return netlist;
  }

  private takeOrdinal(scope: number, kind: number, fixed: number | undefined): number {
    const slot = scope * CELL_NAMES.length + kind;
    const ordinal = fixed ?? this.nextOrdinal.items[slot];
    this.nextOrdinal.items[slot] = Math.max(this.nextOrdinal.items[slot], ordinal + 1);
    return ordinal;
  }
}

/** Everything about a cell but its kind and pins. */
export function siteOf(netlist: Netlist, cell: number): CellSite {
  const { cells } = netlist;
  return {
    scope: cells.scope[cell],
    source: cells.source[cell],
    flags: cells.flags[cell],
    initial: cells.initial[cell],
    details: cells.details[cell],
    ordinal: cells.ordinal[cell],
  };
}
