import { Cell } from "../../netlist/cells.js";
import { LatchworkError } from "../../netlist/errors.js";
import { bitsToText, CONSTANT_NETS, HIGH, type Net } from "../../netlist/logic.js";
import { bitIndex, localCellName, NameSpace } from "../../netlist/names.js";
import { type Netlist, NO_CELL, type Signal } from "../../netlist/netlist.js";
import { childTowards, homeScope, type ScopeContents } from "../hierarchy.js";
import { identifier, writableName } from "./syntax.js";

/** A declared vector or scalar. */
export interface Variable {
  readonly id: string;
  readonly nets: readonly Net[];
  readonly signal?: Signal;
  isReg: boolean;
}

interface Place {
  readonly variable: Variable;
  readonly bit: number;
}

export function portIdentifier(port: Signal): string {
  if (writableName(port.name) === port.name) return identifier(port.name);
  throw new LatchworkError(
    `Verilog cannot name a port "${port.name}"`,
    "Rename it, using ASCII without spaces, quotes or backticks.",
    port.source,
  );
}

export function constantText(bits: ArrayLike<number>): string {
  return `${bits.length}'b${bitsToText(bits)}`;
}

/** The names in one Verilog module. Each net has a home: the one place where it is driven, and from which it is read. */
export class ModuleNames {
  readonly variables: Variable[] = [];
  private readonly homes: Map<Net, Place> = new Map();
  private readonly space: NameSpace;

  constructor(
    private readonly netlist: Netlist,
    private readonly scope: number,
    { ports, internals }: ScopeContents,
  ) {
    this.space = new NameSpace(ports.map((port) => port.name));
    for (const signal of ports)
      this.variables.push({ id: portIdentifier(signal), nets: signal.nets, signal, isReg: false });
    for (const signal of internals)
      this.variables.push({ id: this.claim(signal.name), nets: signal.nets, signal, isReg: false });
    const byRole = (...roles: string[]): Variable[] =>
      this.variables.filter(({ signal }) => roles.includes(signal!.role));
    for (const variable of byRole("input")) this.settle(variable, (net) => this.comesFromOutside(net));
    const driveable = [...byRole("register"), ...byRole("feedback", "wire"), ...byRole("output")];
    for (const variable of driveable) {
      variable.isReg =
        variable.nets.every((net) => this.isStoredHere(net) && !this.homes.has(net)) &&
        new Set(variable.nets).size === variable.nets.length;
      this.settle(variable, (net) => !this.comesFromOutside(net) && (variable.isReg || !this.isStoredHere(net)));
    }
  }

  claim(name: string): string {
    return identifier(this.space.claim(writableName(name)));
  }

  /** Gives a home to the outputs of a cell that no signal names. */
  declareOutputs(cell: number, outputs: readonly Net[]): void {
    const homeless = outputs.filter((net) => !this.homes.has(net));
    if (homeless.length === 0) return;
    const name = localCellName(this.netlist, cell);
    const isNamed = this.netlist.cells.details[cell]?.name !== undefined;
    this.declare(isNamed ? `${name}$out` : name, homeless, this.isStoredHere(homeless[0]));
  }

  /** What to connect to a child's output: the homes of its nets where it really drives them, else a new wire. */
  childOutput(child: number, port: Signal, connected: Set<Net>): string {
    const drives = port.nets.map((net) => {
      const isNew =
        net >= CONSTANT_NETS &&
        !connected.has(net) &&
        childTowards(this.netlist, this.scope, homeScope(this.netlist, net)) === child;
      if (isNew) connected.add(net);
      return isNew;
    });
    const spare = port.nets.flatMap((net, bit) => (drives[bit] && this.homes.has(net) ? [] : [bit]));
    const wire: Variable = { id: "", nets: spare.map((bit) => port.nets[bit]), isReg: false };
    if (spare.length > 0)
      this.variables.push(Object.assign(wire, { id: this.claim(`${this.netlist.scopes[child].name}$${port.name}`) }));
    const places = port.nets.map((net) => this.homes.get(net)!);
    spare.forEach((bit, index) => {
      places[bit] = { variable: wire, bit: index };
      if (drives[bit]) this.homes.set(port.nets[bit], places[bit]);
    });
    return joinPlaces(places);
  }

  /** An expression for the nets, least significant first. */
  of(nets: ArrayLike<Net>): string {
    return joinPlaces(
      Array.from(nets, (net) => (net < CONSTANT_NETS ? net : (this.homes.get(net) ?? this.undriven(net)))),
    );
  }

  /** The `assign`s that fill the bits of a variable whose nets have their home elsewhere. */
  *copiesInto(variable: Variable): Generator<string> {
    const isCopy = variable.nets.map(
      (net, bit) => this.homes.get(net)?.variable !== variable || this.homes.get(net)?.bit !== bit,
    );
    for (let low = isCopy.indexOf(true); low >= 0;) {
      const next = isCopy.indexOf(false, low);
      const end = next < 0 ? isCopy.length : next;
      yield `assign ${selection(variable, end - 1, low)} = ${this.of(variable.nets.slice(low, end))};`;
      low = isCopy.indexOf(true, end);
    }
  }

  /** The initial value of a `reg`, if any bit has one. */
  initialOf({ nets }: Variable): string | undefined {
    const bits = nets.map((net) => this.netlist.cells.initial[this.netlist.driver[net]]);
    return bits.some((bit) => bit <= HIGH) ? constantText(bits) : undefined;
  }

  private undriven(net: Net): Place {
    this.declare("undriven", [net], false);
    return this.homes.get(net)!;
  }

  private declare(name: string, nets: readonly Net[], isReg: boolean): void {
    const variable = { id: this.claim(name), nets, isReg };
    this.variables.push(variable);
    this.settle(variable, () => true);
  }

  private settle(variable: Variable, belongs: (net: Net) => boolean): void {
    variable.nets.forEach(
      (net, bit) =>
        net >= CONSTANT_NETS && !this.homes.has(net) && belongs(net) && this.homes.set(net, { variable, bit }),
    );
  }

  private comesFromOutside(net: Net): boolean {
    if (this.netlist.driver[net] === NO_CELL) return true;
    const home = homeScope(this.netlist, net);
    return home !== this.scope && childTowards(this.netlist, this.scope, home) === undefined;
  }

  private isStoredHere(net: Net): boolean {
    const cell = this.netlist.driver[net];
    if (cell === NO_CELL || this.netlist.cells.scope[cell] !== this.scope) return false;
    return this.netlist.kindOf(cell) === Cell.flipFlop || this.netlist.kindOf(cell) === Cell.latch;
  }
}

function selection(variable: Variable, high: number, low: number): string {
  if (high - low + 1 === variable.nets.length) return variable.id;
  const [left, right] = [high, low].map((bit) => bitIndex(variable.signal ?? variable, bit));
  return `${variable.id}[${high === low ? left : `${left}:${right}`}]`;
}

/** Runs of neighbouring bits become part-selects, and runs of constants one literal. */
function joinPlaces(places: readonly (Place | Net)[]): string {
  const parts: string[] = [];
  for (let start = 0, end = 1; start < places.length; start = end++) {
    const first = places[start];
    const continues = (place: Place | Net): boolean =>
      typeof first === "number" || typeof place === "number"
        ? typeof place === typeof first
        : place.variable === first.variable && place.bit === first.bit + end - start;
    while (end < places.length && continues(places[end])) end++;
    parts.push(
      typeof first === "number"
        ? constantText(places.slice(start, end) as Net[])
        : selection(first.variable, first.bit + end - start - 1, first.bit),
    );
  }
  return parts.length === 1 ? parts[0] : `{${parts.reverse().join(", ")}}`;
}
