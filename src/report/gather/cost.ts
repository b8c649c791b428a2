import { Cell, holdsOneBit } from "../../netlist/cells.js";
import { NO_CELL } from "../../netlist/netlist.js";
import type { ModuleMeasure } from "../../testing/meter.js";
import type { ToggleWatcher } from "../../testing/toggles.js";
import type { Cost, CostData } from "../data.js";
import type { GatheredCircuit } from "./circuit.js";

export interface Activity {
  readonly toggles: ToggleWatcher;
  /** There are none if the run did not get through its reset. */
  readonly modules?: readonly ModuleMeasure[];
}

export function gatherCost({ netlist, data, scopeOf }: GatheredCircuit, activity: Activity | undefined): CostData {
  const modules = data.scopes.map((): Cost => ({
    cells: 0,
    registerBits: 0,
    memoryBits: 0,
    energy: 0,
    nets: 0,
    toggled: 0,
  }));
  const costOf = (cell: number): Cost => modules[cell === NO_CELL ? 0 : scopeOf[netlist.cells.scope[cell]]];
  for (const { scope } of data.cells) modules[scope].cells++;
  for (const cell of netlist.cellsWhere(holdsOneBit)) costOf(cell).registerBits++;
  for (const cell of netlist.cellsWhere((kind) => kind === Cell.memory))
    costOf(cell).memoryBits += netlist.memoryShapeOf(cell).width * netlist.memoryShapeOf(cell).depth;
  const untoggled: CostData["untoggled"][number][] = [];
  for (const net of activity?.toggles.nets ?? []) {
    const [cost, missing] = [costOf(netlist.driver[net]), activity!.toggles.missingOn(net)];
    cost.nets++;
    if (missing) untoggled.push([net, missing]);
    else cost.toggled++;
  }
  for (let scope = modules.length - 1; scope > 0; scope--)
    for (const key of Object.keys(modules[scope]) as (keyof Cost)[])
      modules[data.scopes[scope].parent][key] += modules[scope][key];
  activity?.modules?.forEach(({ energy }, scope) => (modules[scope].energy = energy));
  return { modules, untoggled };
}
