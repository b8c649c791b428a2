import { Cell, Pin } from "../netlist/cells.js";
import { coneOf } from "../netlist/graph.js";
import { CONSTANT_NETS, type Net } from "../netlist/logic.js";
import { type Netlist, NO_CELL, type Signal } from "../netlist/netlist.js";

export const looksLikeClock = ({ name }: Signal): boolean => /cl(oc)?k(?!_?en)|^ck$/i.test(name);

/** The one-bit inputs among `reached`. */
function inputsAmong(netlist: Netlist, reached: ReadonlySet<Net>): Signal[] {
  return netlist.portSignals.filter(({ role, nets }) => role === "input" && nets.length === 1 && reached.has(nets[0]));
}

/**
 * The input that clocks a netlist, if any does: the one that reaches clock pins through buffers and inverters alone or,
 * if every clock is gated, the one that reaches them at all. A latch's enable is data unless its name says otherwise.
 */
export function findClocks(netlist: Netlist): Signal[] {
  const edgePins = new Set(
    netlist.cellsWhere((kind) => kind >= Cell.flipFlop).flatMap((cell) => netlist.clockNetsOf(cell)),
  );
  if ([...edgePins].every((net) => net < CONSTANT_NETS)) {
    const enables = netlist.cellsWhere((kind) => kind === Cell.latch).map((cell) => netlist.inputOf(cell, Pin.clock));
    const named = inputsAmong(netlist, coneOf(netlist, enables)).filter(looksLikeClock);
    return named.length === 1 ? named : [];
  }
  const isBuffered = (net: Net): boolean =>
    netlist.driver[net] !== NO_CELL && netlist.kindOf(netlist.driver[net]) <= Cell.not;
  const direct = inputsAmong(netlist, coneOf(netlist, edgePins, isBuffered));
  const candidates = direct.length > 0 ? direct : inputsAmong(netlist, coneOf(netlist, edgePins));
  const named = direct.length > 0 ? [] : candidates.filter(looksLikeClock);
  return named.length === 1 ? named : candidates;
}
