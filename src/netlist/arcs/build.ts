import { isGate } from "../cells.js";
import type { Corner, DelayModel } from "../delays.js";
import { groupByKey } from "../int-list.js";
import { libraryPinNets } from "../library/instances.js";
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
        graph.addArc(vertexOf(nodes[arc.from], arc.fromEdge), vertexOf(nodes[arc.to], arc.toEdge), arc.role, 0, 0, arc);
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

/** The arcs of a library's cells have no delays until `applyLibraryDelays`, since those depend on the surroundings. */
export function buildTimingGraph(
  netlist: Netlist,
  model: DelayModel,
  corner?: Corner,
  extent: "whole" | "without gates" = "whole",
): TimingGraph {
  const graph = new TimingGraph(netlist);
  for (const port of netlist.portSignals)
    port.nets.forEach((net, bit) => graph.addPin(undefined, bitName(port, bit), net, port.role === "input"));
  const own = new OwnCells(graph, model, corner);
  const inLatch = new Set(findGateLatches(netlist).flatMap(cellsOf));
  for (const latch of findGateLatches(netlist)) own.addGateLatch(latch);
  const { start, items } = groupByKey(netlist.scopes.length, (add) => netlist.cells.scope.forEach(add));
  const pinNets = libraryPinNets(netlist);
  netlist.scopes.forEach(({ libraryCell }, scope) => {
    const cells: number[] = [];
    for (let at = start[scope]; at < start[scope + 1]; at++) cells.push(items[at]);
    if (libraryCell) addLibraryCell(graph, scope, libraryCell, cells, pinNets[scope]!);
    else
      for (const cell of cells)
        if (!inLatch.has(cell) && (extent === "whole" || !isGate(netlist.kindOf(cell)))) own.add(cell);
  });
  return graph;
}
