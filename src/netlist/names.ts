import { Cell, holdsOneBit } from "./cells.js";
import { LatchworkError } from "./errors.js";
import { signalsWithPins } from "./library/instances.js";
import { CONSTANT_NETS, LOGIC_LETTERS, type Net } from "./logic.js";
import { type Netlist, NO_CELL, oncePerNetlist, type Scope, type Signal } from "./netlist.js";
import { suggestNames } from "./spelling.js";

/** `name` as seen from the top module, such as `core.alu.sum`. */
export function pathIn(scopes: readonly Pick<Scope, "name" | "parent">[], scope: number, name: string): string {
  let path = name;
  for (let at = scope; at > 0; at = scopes[at].parent) path = `${scopes[at].name}.${path}`;
  return path;
}

export function signalPath(netlist: Netlist, signal: Signal): string {
  return pathIn(netlist.scopes, signal.scope, signal.name);
}

export type Numbered = Pick<Signal, "nets" | "offset" | "ascending">;

/** The index by which its file knows a bit, which is counted from the least significant. */
export function bitIndex({ nets, offset = 0, ascending }: Numbered, bit: number): number {
  return offset + (ascending ? nets.length - 1 - bit : bit);
}

/** Such as `[7:0]`. */
export function rangeText(signal: Numbered): string {
  return `[${bitIndex(signal, signal.nets.length - 1)}:${bitIndex(signal, 0)}]`;
}

export function bitName(signal: Signal, bit: number): string {
  return signal.nets.length === 1 ? signal.name : `${signal.name}[${bitIndex(signal, bit)}]`;
}

/** A cell's name in its scope: the user's, or one such as `and$3`. */
export function localCellName(netlist: Netlist, cell: number): string {
  return netlist.cells.details[cell]?.name ?? `${netlist.kindNameOf(cell)}$${netlist.cells.ordinal[cell]}`;
}

/** That name as seen from the top module. For messages, use `cellPath`. */
export function ownCellPath(netlist: Netlist, cell: number): string {
  return pathIn(netlist.scopes, netlist.cells.scope[cell], localCellName(netlist, cell));
}

/** For each net, the signal that names it best: one in its driver's scope, and a register before a wire or port. */
const bestSignals = oncePerNetlist((netlist: Netlist): Int32Array => {
  const best = new Int32Array(netlist.netLimit).fill(-1);
  const bestRank = new Uint8Array(netlist.netLimit);
  netlist.signals.forEach((signal, index) => {
    for (const net of signal.nets) {
      const cell = netlist.driver[net];
      const scope = cell === NO_CELL ? 0 : netlist.cells.scope[cell];
      // A wire is known by its own name, not by the library pin that drives it.
      const atHome = signal.scope === (netlist.scopes[scope].libraryCell ? netlist.scopes[scope].parent : scope);
      const isOrigin =
        cell === NO_CELL ? signal.role === "input" : signal.role === "register" || signal.role === "feedback";
      const rank = 1 + (atHome ? 2 : 0) + (isOrigin ? 1 : 0);
      if (rank > bestRank[net]) [best[net], bestRank[net]] = [index, rank];
    }
  });
  return best;
});

export function signalOfNet(netlist: Netlist, net: Net): Signal | undefined {
  return netlist.signals[bestSignals(netlist)[net]];
}

/** A net's hierarchical name: a signal's bit if it has one, else its driver's name. */
export function netPath(netlist: Netlist, net: Net): string {
  if (net < CONSTANT_NETS) return `constant ${LOGIC_LETTERS[net]}`;
  const signal = signalOfNet(netlist, net);
  if (signal) return pathIn(netlist.scopes, signal.scope, bitName(signal, signal.nets.indexOf(net)));
  const cell = netlist.driver[net];
  if (cell === NO_CELL) return "an unnamed net";
  const outputs = netlist.outputsOf(cell);
  const path = ownCellPath(netlist, cell);
  return outputs.length === 1 ? path : `${path}[${outputs.indexOf(net)}]`;
}

/** A cell's hierarchical name. Storage without a name of its own goes by the signal that it holds. */
export function cellPath(netlist: Netlist, cell: number): string {
  if (holdsOneBit(netlist.kindOf(cell)) && netlist.cells.details[cell]?.name === undefined) {
    return netPath(netlist, netlist.outputOf(cell));
  }
  return ownCellPath(netlist, cell);
}

const signalsByPath = oncePerNetlist(
  (netlist: Netlist): Map<string, Signal> =>
    new Map(signalsWithPins(netlist).map((signal) => [signalPath(netlist, signal), signal])),
);

function lookUp<T>(netlist: Netlist, table: ReadonlyMap<string, T>, path: string): T | undefined {
  const top = `${netlist.name}.`;
  return table.get(path) ?? (path.startsWith(top) ? table.get(path.slice(top.length)) : undefined);
}

const cellsByPath = oncePerNetlist((netlist: Netlist): Map<string, number> => {
  const table = new Map<string, number>();
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    table.set(ownCellPath(netlist, cell), cell);
  }
  return table;
});

function findWhole(netlist: Netlist, path: string): Signal | undefined {
  const signal = lookUp(netlist, signalsByPath(netlist), path);
  if (signal) return signal;
  const cell = lookUp(netlist, cellsByPath(netlist), path);
  if (cell === undefined || netlist.outputsOf(cell).length === 0) return undefined;
  return { name: path, scope: 0, role: "wire", nets: [...netlist.outputsOf(cell)] };
}

/** Finds a signal or a cell's output by its hierarchical name, or one bit of either as `name[3]`. */
export function findSignal(netlist: Netlist, path: string): Signal {
  const exact = lookUp(netlist, signalsByPath(netlist), path);
  if (exact) return exact;
  if (lookUp(netlist, memoriesByPath(netlist), path) !== undefined) {
    throw new LatchworkError(`"${path}" is a memory, not a signal`, "Use readMemory or loadMemory.");
  }
  const [, base = path, index] = /^(.*)\[(\d+)\]$/.exec(path) ?? [];
  const whole = findWhole(netlist, base);
  if (whole && index === undefined) return whole;
  const bit = whole?.nets.findIndex((_, each) => bitName(whole, each) === `${whole.name}[${index}]`) ?? -1;
  if (whole && (bit >= 0 || (whole.nets.length === 1 && index === "0"))) {
    return { name: path, scope: 0, role: "wire", nets: [whole.nets[Math.max(bit, 0)]] };
  }
  if (whole) throw new LatchworkError(`"${base}" has no bit ${index}`, `Its width is ${whole.nets.length}.`);
  throw new LatchworkError(
    `${netlist.name} has no signal "${path}"`,
    suggestNames(path, signalsByPath(netlist).keys(), "signals"),
  );
}

const memoriesByPath = oncePerNetlist(
  (netlist: Netlist): Map<string, number> =>
    new Map(netlist.cellsWhere((kind) => kind === Cell.memory).map((cell) => [cellPath(netlist, cell), cell])),
);

export function findMemory(netlist: Netlist, path: string): number {
  const cell = lookUp(netlist, memoriesByPath(netlist), path);
  if (cell !== undefined) return cell;
  throw new LatchworkError(
    `${netlist.name} has no memory "${path}"`,
    suggestNames(path, memoriesByPath(netlist).keys(), "memories"),
  );
}

/** Hands out names that differ from each other and from those reserved. */
export class NameSpace {
  private readonly taken: Set<string>;
  private readonly nextSuffix: Map<string, number> = new Map();

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  claim(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name)) {
      const suffix = this.nextSuffix.get(wanted) ?? 2;
      this.nextSuffix.set(wanted, suffix + 1);
      name = `${wanted}_${suffix}`;
    }
    this.taken.add(name);
    return name;
  }
}
