import { Cell, isGate } from "../cells.js";
import type { Corner, DelayModel } from "../delays.js";
import { groupByKey } from "../int-list.js";

import { type LibraryCell, type LibraryCheck, namesIn, Role } from "../library/library.js";
import type { Logic, Net } from "../logic.js";
import { bitName } from "../names.js";
import type { Netlist } from "../netlist.js";
import { cellsOf, findGateLatches } from "./gate-latches.js";
import { type Element, TimingGraph, vertexOf } from "./graph.js";
import { OwnCells } from "./own-cells.js";

function forcedState({ pins, storage }: LibraryCell, { kind, pin }: LibraryCheck): Logic | undefined {
  if (kind === "setup" || kind === "hold") return undefined;
  const which = (["clear", "preset"] as const).findIndex((name) =>
    storage.some((each) => each[name] && namesIn(each[name]).includes(pins[pin].name)),
  );
  return which < 0 ? undefined : which;
}

function addLibraryCell(
  graph: TimingGraph,
  scope: number,
  libraryCell: LibraryCell,
  cells: readonly number[],
  nets: readonly Net[],
): void {
  const { name: type, pins, arcs, checks, widths } = libraryCell;
  const addPins = (element: Element): void =>
    pins.forEach((pin, index) => graph.addPin(element, pin.name, nets[index], pin.isOutput));
  graph.addElement(
    { type, scope, cells, libraryCell, source: graph.netlist.scopes[scope].source },
    addPins,
    (nodes) => {
      for (const arc of arcs)
        graph.addArc(vertexOf(nodes[arc.from], arc.fromEdge), vertexOf(nodes[arc.to], arc.toEdge), arc.role);
      for (const check of checks) {
        const { kind, pin, edge, clock, clockEdge, limit: table, when } = check;
        graph.checks.push({
          kind,
          data: vertexOf(nodes[pin], edge),
          clock: vertexOf(nodes[clock], clockEdge),
          isLatch: arcs.some((arc) => arc.from === pin && arc.role === Role.transparent),
          limit: 0,
          table,
          when,
          forces: forcedState(libraryCell, check),
        });
      }
      for (const { pin, level, limit: table } of widths)
        graph.widths.push({ leading: vertexOf(nodes[pin], level), limit: 0, table });
    },
  );
}

/** A pin has two arcs for its wire. An input of our own cells has at most four more for each output that it reaches. */
function mostArcs(netlist: Netlist): number {
  const { cells, scopes, portSignals } = netlist;
  let count = 6 * (cells.inputs.length + cells.outputs.length);
  for (const { nets } of portSignals) count += 4 * nets.length;
  for (const { libraryCell } of scopes) if (libraryCell) count += 2 * libraryCell.pins.length + libraryCell.arcs.length;
  for (const cell of netlist.cellsWhere((kind) => kind === Cell.memory)) {
    const { addressWidth, writesOnFall } = netlist.memoryShapeOf(cell);
    count += 4 * netlist.outputsOf(cell).length * (addressWidth + writesOnFall.length);
  }
  return count;
}

/** The arcs of a library's cells have no delays until `applyLibraryDelays`, since those depend on the surroundings. */
export function buildTimingGraph(
  netlist: Netlist,
  model: DelayModel,
  corner?: Corner,
  extent: "whole" | "without gates" = "whole",
): TimingGraph {
  const graph = new TimingGraph(netlist, mostArcs(netlist));
  for (const port of netlist.portSignals)
    port.nets.forEach((net, bit) => graph.addPin(undefined, bitName(port, bit), net, port.role === "input"));
  for (const port of netlist.portSignals.filter(({ bidirectional }) => bidirectional))
    port.nets.forEach((net, bit) => graph.addPin(undefined, bitName(port, bit), net, true));
  const own = new OwnCells(graph, model, corner);
  const inLatch = new Set(findGateLatches(netlist).flatMap(cellsOf));
  for (const latch of findGateLatches(netlist)) own.addGateLatch(latch);
  const { start, items } = groupByKey(netlist.scopes.length, (add) => netlist.cells.scope.forEach(add));

  netlist.scopes.forEach(({ libraryCell, pins }, scope) => {
    const cells = new Array<number>(start[scope + 1] - start[scope]);
    for (let at = 0; at < cells.length; at++) cells[at] = items[start[scope] + at];
    if (libraryCell) addLibraryCell(graph, scope, libraryCell, cells, pins!);
    else
      for (const cell of cells)
        if (!inLatch.has(cell) && (extent === "whole" || !isGate(netlist.kindOf(cell)))) own.add(cell);
  });
  return graph;
}
