// Finds latches that are two levels of gates, as Earle's is: Q = C.D + Cbar.Q + D.Q, in AND and OR gates or in NANDs.
import { Cell } from "../cells.js";
import { combinationalPins, orderNets, readersOf } from "../graph.js";
import type { Net } from "../logic.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../netlist.js";

export interface GateLatch {
  /** The second level, and the terms that feed it. */
  readonly sum: number;
  readonly loading: readonly number[];
  readonly holding: number;
  /** The terms that cover the moment between the clock and its inverse. */
  readonly covering: readonly number[];
  readonly output: Net;
  readonly enable: Net;
  readonly enableNot: Net;
}

const markClockNets = oncePerNetlist((netlist: Netlist): Uint8Array => {
  const { first, end } = combinationalPins(netlist);
  const marked = new Uint8Array(netlist.netLimit);
  const loops = new Set(netlist.signals.flatMap((signal) => (signal.role === "feedback" ? signal.nets : [])));
  for (const port of netlist.portSignals) if (port.control === "clock") marked[port.nets[0]] = 1;
  for (const net of orderNets(netlist).nets)
    for (let pin = first[net]; pin < end[net] && !loops.has(net); pin++)
      marked[net] |= marked[netlist.cells.inputs[pin]];
  return marked;
});

function recognise(netlist: Netlist, sum: number): GateLatch | undefined {
  const termKind = netlist.kindOf(sum) === Cell.or ? Cell.and : Cell.nand;
  const { start } = readersOf(netlist);
  const output = netlist.outputOf(sum);
  const isTerm = (net: Net): boolean =>
    netlist.driver[net] !== NO_CELL &&
    netlist.kindOf(netlist.driver[net]) === termKind &&
    start[net + 1] - start[net] === 1;
  if (!netlist.inputsOf(sum).every(isTerm)) return undefined;
  const terms = Array.from(netlist.inputsOf(sum), (net) => netlist.driver[net]);
  const reads = (term: number, net: Net): boolean => netlist.inputsOf(term).includes(net);
  const [kept, loading] = [true, false].map((wanted) => terms.filter((term) => reads(term, output) === wanted));
  const others = (term: number): Net[] => [...netlist.inputsOf(term)].filter((net) => net !== output);
  const holding = kept.filter(
    (term) => others(term).length === 1 && !loading.some((load) => reads(load, others(term)[0])),
  );
  if (holding.length !== 1 || loading.length === 0) return undefined;
  const shared = others(loading[0]).filter(
    (net) => loading.every((term) => reads(term, net)) && !kept.some((term) => reads(term, net)),
  );
  const enables = shared.length > 1 ? shared.filter((net) => markClockNets(netlist)[net]) : shared;
  if (enables.length !== 1) return undefined;
  const covering = kept.filter((term) => term !== holding[0]);
  return { sum, loading, holding: holding[0], covering, output, enable: enables[0], enableNot: others(holding[0])[0] };
}

export const findGateLatches = oncePerNetlist((netlist: Netlist): readonly GateLatch[] => {
  if (!netlist.signals.some((signal) => signal.role === "feedback")) return [];
  const isOwn = (cell: number): boolean => !netlist.scopes[netlist.cells.scope[cell]].libraryCell;
  return netlist
    .cellsWhere((kind) => kind === Cell.or || kind === Cell.nand)
    .flatMap((cell) => (isOwn(cell) ? (recognise(netlist, cell) ?? []) : []));
});

export const cellsOf = ({ sum, loading, holding, covering }: GateLatch): number[] => [
  sum,
  holding,
  ...loading,
  ...covering,
];
