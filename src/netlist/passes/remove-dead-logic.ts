import { NetlistBuilder } from "../builder.js";
import { Cell, CellFlag } from "../cells.js";
import { markFanIn } from "../graph.js";
import { CONSTANT_NETS } from "../logic.js";
import { type Netlist, NO_CELL, refuseOtherThanNetlist } from "../netlist.js";
import { refuseUnknownOptions } from "../spelling.js";

/** Options of `removeDeadLogic`. */
export interface DeadLogicOptions {
  /** Whether named signals and memories stay, so that they can be probed. The default is true. */
  readonly keepNamed?: boolean;
}

/** Removes the cells that no output, assertion or placed cell depends on. */
export function removeDeadLogic(netlist: Netlist, options: DeadLogicOptions = {}): Netlist {
  refuseOtherThanNetlist(netlist, "removeDeadLogic()");
  refuseUnknownOptions(options, ["keepNamed"]);
  const { keepNamed = true } = options;
  const roots = (keepNamed ? netlist.signals : netlist.portSignals).flatMap((signal) => signal.nets);
  const anchored: number[] = [];
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    const kind = netlist.kindOf(cell);
    if (kind === Cell.assertion || (keepNamed && kind === Cell.memory) || netlist.hasFlag(cell, CellFlag.placed)) {
      anchored.push(cell);
      for (const net of netlist.inputsOf(cell)) roots.push(net);
    }
  }
  const live = markFanIn(netlist, roots);
  for (const cell of anchored) live[cell] = 1;
  if (!live.includes(0)) return netlist;

  const builder = NetlistBuilder.from(netlist);
  builder.signals.length = 0;
  const survives = (net: number): boolean =>
    net < CONSTANT_NETS || netlist.driver[net] === NO_CELL || live[netlist.driver[net]] === 1;
  for (const signal of netlist.signals) if (signal.nets.every(survives)) builder.signals.push(signal);
  for (let cell = 0; cell < netlist.cellCount; cell++) if (live[cell]) builder.copyCell(netlist, cell);
  return builder.finish();
}
