import { Cell, Pin } from "../netlist/cells.js";
import { combinationalPins } from "../netlist/graph.js";
import { CONSTANT_NETS, type Net } from "../netlist/logic.js";
import { type Netlist, NO_CELL, type Signal } from "../netlist/netlist.js";

export const looksLikeClock = ({ name }: Signal): boolean => /cl(oc)?k(?!_?en)|^ck$/i.test(name);

/** The one-bit inputs among `reached`. */
function inputsAmong(netlist: Netlist, reached: ReadonlySet<Net>): Signal[] {
  return netlist.portSignals.filter(({ role, nets }) => role === "input" && nets.length === 1 && reached.has(nets[0]));
}

/** The nets behind `pins`, following gates of the kinds that `passes` allows. */
function traceBack(netlist: Netlist, pins: Iterable<Net>, passes: (kind: number) => boolean): Set<Net> {
  const { first, end } = combinationalPins(netlist);
  const reached = new Set(pins);
  for (const net of reached) {
    if (netlist.driver[net] === NO_CELL || !passes(netlist.kindOf(netlist.driver[net]))) continue;
    for (let pin = first[net]; pin < end[net]; pin++) reached.add(netlist.cells.inputs[pin]);
  }
  return reached;
}

/**
 * The input that clocks a netlist, if any does: the one that reaches clock pins through buffers and inverters alone or,
 * if every clock is gated, the one that reaches them at all. A latch's enable is data unless its name says otherwise.
 */
export function findClocks(netlist: Netlist): Signal[] {
  const edgePins = new Set(
    netlist.cellsWhere((kind) => kind >= Cell.flipFlop).flatMap((cell) => netlist.clockNetsOf(cell)),
  );
  const anyGate = (): boolean => true;
  if ([...edgePins].every((net) => net < CONSTANT_NETS)) {
    const enables = netlist.cellsWhere((kind) => kind === Cell.latch).map((cell) => netlist.inputOf(cell, Pin.clock));
    const named = inputsAmong(netlist, traceBack(netlist, enables, anyGate)).filter(looksLikeClock);
    return named.length === 1 ? named : [];
  }
  const direct = inputsAmong(
    netlist,
    traceBack(netlist, edgePins, (kind) => kind <= Cell.not),
  );
  const candidates = direct.length > 0 ? direct : inputsAmong(netlist, traceBack(netlist, edgePins, anyGate));
  const named = direct.length > 0 ? [] : candidates.filter(looksLikeClock);
  return named.length === 1 ? named : candidates;
}
