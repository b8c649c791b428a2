import { addTo, grouped } from "../netlist/groups.js";
import { CONSTANT_NETS, LOGIC_LETTERS, type Net } from "../netlist/logic.js";
import { bitIndex, type Numbered, pathIn } from "../netlist/names.js";
import type { CircuitData, PinWidth, SignalData } from "./data.js";

export interface Pin {
  readonly name: string;
  readonly nets: readonly Net[];
}

export const isWire = (net: Net): boolean => net >= CONSTANT_NETS;
export const sameNets = (a: readonly Net[], b: readonly Net[]): boolean =>
  a.length === b.length && a.every((net, bit) => net === b[bit]);

/** Such as `[7:4]`, if `nets` lie side by side in `whole`; empty if they are all of it. */
export function sliceText(whole: Numbered, nets: readonly Net[]): string | undefined {
  if (sameNets(whole.nets, nets)) return "";
  const low = whole.nets.indexOf(nets[0]);
  if (low < 0 || !sameNets(whole.nets.slice(low, low + nets.length), nets)) return undefined;
  const [first, last] = [low + nets.length - 1, low].map((bit) => bitIndex(whole, bit));
  return nets.length === 1 ? `[${last}]` : `[${first}:${last}]`;
}

/** Finds things in a page's circuit, and names them. */
export class CircuitIndex {
  /** The cell that drives each net, or -1. */
  readonly driver: Int32Array;
  /** By scope. */
  readonly cellsIn: number[][];
  readonly signalsIn: SignalData[][];
  readonly childrenOf: number[][];
  readonly operatorsIn: number[][];
  private readonly readers: Map<Net, number[]> = new Map();
  private readonly signalsOn: Map<number, Map<Net, SignalData[]>> = new Map();

  constructor(readonly data: CircuitData) {
    const lists = <T>(): T[][] => data.scopes.map(() => []);
    [this.cellsIn, this.signalsIn, this.childrenOf, this.operatorsIn] = [lists(), lists(), lists(), lists()];
    this.driver = new Int32Array(data.namedBy.length).fill(-1);
    data.cells.forEach(({ scope, inner = [] }, cell) => {
      this.cellsIn[scope].push(cell);
      for (const net of [...inner, ...this.outputNets(cell)].filter(isWire)) this.driver[net] = cell;
      for (const net of this.inputNets(cell).filter(isWire)) addTo(this.readers, net, cell);
    });
    for (const signal of data.signals) this.signalsIn[signal.scope].push(signal);
    data.scopes.forEach(({ parent }, scope) => this.childrenOf[parent]?.push(scope));
    data.operators.forEach(({ scope }, operator) => this.operatorsIn[scope].push(operator));
  }

  readersOf(net: Net): readonly number[] {
    return this.readers.get(net) ?? [];
  }

  inputNets(cell: number): readonly Net[] {
    return this.data.cells[cell].nets.slice(0, this.inputCount(cell));
  }

  outputNets(cell: number): readonly Net[] {
    return this.data.cells[cell].nets.slice(this.inputCount(cell));
  }

  pinsOf(cell: number): { inputs: Pin[]; outputs: Pin[] } {
    const { type, nets } = this.data.cells[cell];
    let next = 0;
    const take = ([name, width]: PinWidth): Pin => ({ name, nets: nets.slice(next, (next += width)) });
    return { inputs: this.data.types[type].inputs.map(take), outputs: this.data.types[type].outputs.map(take) };
  }

  portsOf(scope: number, role: "input" | "output"): SignalData[] {
    return this.signalsIn[scope].filter((signal) => signal.role === role);
  }

  /** The scopes from the top down to this one. */
  lineOf(scope: number): number[] {
    const line = [];
    for (let at = scope; at >= 0; at = this.data.scopes[at].parent) line.push(at);
    return line.reverse();
  }

  /** Whether `scope` is `outer`, or lies within it. */
  isInside(scope: number, outer: number): boolean {
    let at = scope;
    while (at > outer) at = this.data.scopes[at].parent;
    return at === outer;
  }

  /** Whether a net is driven by a cell within a scope. */
  isMadeIn(scope: number, net: Net): boolean {
    return this.driver[net] >= 0 && this.isInside(this.scopeOfNet(net), scope);
  }

  /** How many of some cells are of each type, the commonest first. */
  countByType(cells: readonly number[]): { title: string; count: number }[] {
    const byTitle = grouped(cells, (cell) => this.data.types[this.data.cells[cell].type].title);
    return [...byTitle].map(([title, { length }]) => ({ title, count: length })).sort((a, b) => b.count - a.count);
  }

  pathIn(scope: number, name: string): string {
    return pathIn(this.data.scopes, scope, name);
  }

  scopePath(scope: number): string {
    const { parent, name } = this.data.scopes[scope];
    return this.pathIn(parent, name);
  }

  /** What one module calls some nets, if they are a signal of its own or a slice of one. */
  nameIn(scope: number, nets: readonly Net[]): string | undefined {
    // An output may come back in through an input, which is then its last resort.
    const isFromOutside = !this.isMadeIn(scope, nets[0]);
    const rankOf = ({ role }: SignalData): number =>
      role === "input" ? (isFromOutside ? 0 : 4) : role === "register" ? 1 : role === "output" ? 3 : 2;
    const names = this.signalsAt(scope, nets[0]).flatMap((signal) => {
      const slice = sliceText(signal, nets);
      return slice === undefined ? [] : { text: signal.name + slice, rank: (slice ? 10 : 0) + rankOf(signal) };
    });
    return names.sort((a, b) => a.rank - b.rank).at(0)?.text;
  }

  signalsAt(scope: number, net: Net): readonly SignalData[] {
    if (!this.signalsOn.has(scope)) {
      const byNet = new Map<Net, SignalData[]>();
      for (const signal of this.signalsIn[scope]) for (const each of new Set(signal.nets)) addTo(byNet, each, signal);
      this.signalsOn.set(scope, byNet);
    }
    return this.signalsOn.get(scope)!.get(net) ?? [];
  }

  /** Where a net comes from. */
  scopeOfNet(net: Net): number {
    return this.data.cells[this.driver[net]]?.scope ?? 0;
  }

  /** Without its folder. */
  shortPlace(place: number): string {
    return this.data.places[place].split(/[\\/]/).at(-1)!;
  }

  placeOfNet(net: Net): number {
    return (this.data.cells[this.driver[net]] ?? this.data.signals[this.data.namedBy[net]])?.place ?? 0;
  }

  /** The hierarchical name of some nets: a signal's or a slice's, or else the first one's and a count. */
  netsPath(nets: readonly Net[]): string {
    const [net] = nets;
    if (!isWire(net) && nets.length === 1) return LOGIC_LETTERS[net] ?? "nothing";
    const signal = this.data.signals[this.data.namedBy[net]] as SignalData | undefined;
    const slice = signal && sliceText(signal, nets);
    if (slice !== undefined) return this.pathIn(signal!.scope, signal!.name + slice);
    if (nets.length > 1) return `${this.netsPath([nets.find(isWire) ?? net])} and ${nets.length - 1} more`;
    const cell = this.data.cells[this.driver[net]];
    return cell ? this.pathIn(cell.scope, cell.name) : "an undriven net";
  }

  private inputCount(cell: number): number {
    return this.data.types[this.data.cells[cell].type].inputs.reduce((sum, [, width]) => sum + width, 0);
  }
}
