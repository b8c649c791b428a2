import { Cell } from "../netlist/cells.js";
import { LOW, type Net } from "../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../netlist/netlist.js";

/** The assertions without a clock, and the nets of their conditions. */
export const restingAssertions = oncePerNetlist((netlist: Netlist): { cells: number[]; conditions: Net[] } => {
  const cells = netlist
    .cellsWhere((kind) => kind === Cell.assertion)
    .filter((cell) => netlist.inputOf(cell, 0) === LOW);
  return { cells, conditions: cells.map((cell) => netlist.inputOf(cell, 1)) };
});
