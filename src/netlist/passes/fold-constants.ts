import { NetlistBuilder } from "../builder.js";
import { Cell, CellFlag } from "../cells.js";
import { Gates } from "../gates.js";
import { findDeclaredLoopNets, orderNets } from "../graph.js";
import { HIGH, type Net } from "../logic.js";
import { type Netlist, NO_CELL, refuseOtherThanNetlist } from "../netlist.js";

/** Simplifies every gate that has a constant input, across module boundaries. Cells that the user placed stay. */
export function foldConstants(netlist: Netlist): Netlist {
  refuseOtherThanNetlist(netlist, "foldConstants()");
  const { kind, scope, source } = netlist.cells;
  const declaredLoops = findDeclaredLoopNets(netlist);
  const builder = NetlistBuilder.from(netlist);
  const folded = new Uint8Array(netlist.cellCount);
  const replacement = new Map<Net, Net>();
  const current = (net: Net): Net => replacement.get(net) ?? net;

  for (const net of orderNets(netlist).nets) {
    const cell = netlist.driver[net];
    if (cell === NO_CELL || kind[cell] > Cell.mux) continue;
    if (netlist.hasFlag(cell, CellFlag.placed) || declaredLoops.has(net)) continue;
    const pins = netlist.inputsOf(cell);
    if (!pins.some((input) => current(input) <= HIGH)) continue;
    const inputs = Array.from(pins, current);
    const gates = new Gates(builder, { scope: scope[cell], source: source[cell] });
    const result =
      kind[cell] === Cell.mux ? gates.mux(inputs[0], inputs[1], inputs[2]) : gates.gate(netlist.kindOf(cell), inputs);
    replacement.set(net, result);
    builder.connect(net, result, source[cell]);
    folded[cell] = 1;
  }
  if (replacement.size === 0) return netlist;
  for (let cell = 0; cell < netlist.cellCount; cell++) if (!folded[cell]) builder.copyCell(netlist, cell);
  return builder.finish();
}
