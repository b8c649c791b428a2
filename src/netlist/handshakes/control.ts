// Tells a clockless circuit's control, where every edge is an event, from its data, which may glitch until it is wanted.
import { Cell, CellFlag, holdsOneBit, isGate, Pin } from "../cells.js";
import { combinationalPins, readersOf } from "../graph.js";
import { CONSTANT_NETS, type Net } from "../logic.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../netlist.js";
import { clockPorts } from "../waveform.js";
import { channelsOf, hasChannels } from "./channels.js";

const isHandshakeCell = (kind: number): boolean => kind === Cell.cElement || kind === Cell.mutex;

export const channelDataNets = oncePerNetlist(
  (netlist: Netlist): ReadonlySet<Net> => new Set(channelsOf(netlist).flatMap(({ data }) => data)),
);

/** Requests, acknowledges, and the outputs of C-elements and mutexes. */
function eventNets(netlist: Netlist): Net[] {
  return [
    ...channelsOf(netlist).flatMap(({ request, acknowledge }) => [request, acknowledge]),
    ...netlist.cellsWhere(isHandshakeCell).flatMap((cell) => [...netlist.outputsOf(cell)]),
  ].filter((net) => net >= CONSTANT_NETS);
}

/** The nets that lead to an event or to a storage cell's clock, as far back as some channel's data. */
export function findEventCauses(netlist: Netlist, extent: "gates" | "gates and storage"): Set<Net> {
  const { first, end } = combinationalPins(netlist);
  const data = channelDataNets(netlist);
  // A Set visits what is added to it while it is being walked.
  const causes = new Set(eventNets(netlist));
  const add = (net: Net): unknown => net >= CONSTANT_NETS && !data.has(net) && causes.add(net);
  for (const cell of netlist.cellsWhere((kind) => !isGate(kind) && kind !== Cell.assertion))
    for (const net of netlist.kindOf(cell) === Cell.latch
      ? [netlist.inputOf(cell, Pin.clock)]
      : netlist.clockNetsOf(cell))
      add(net);
  for (const net of causes) {
    const cell = netlist.driver[net];
    if (cell === NO_CELL) continue;
    const kind = netlist.kindOf(cell);
    if (isHandshakeCell(kind) || (extent !== "gates" && holdsOneBit(kind))) netlist.inputsOf(cell).forEach(add);
    else netlist.cells.inputs.subarray(first[net], end[net]).forEach(add);
  }
  return causes;
}

/** The event nets, and the gates on the paths from one to another or to a clock pin. */
export const controlNets = oncePerNetlist((netlist: Netlist): ReadonlySet<Net> => {
  const causes = findEventCauses(netlist, "gates");
  const { start, items } = readersOf(netlist);
  const control = new Set(eventNets(netlist));
  for (const net of control)
    for (const cell of items.subarray(start[net], start[net + 1]))
      if (isGate(netlist.kindOf(cell)) && causes.has(netlist.outputOf(cell))) control.add(netlist.outputOf(cell));
  return control;
});

/**
 * The nets whose drivers must not be disabled before they fire. Without channels to tell control from data, those are
 * the cells that the user placed in a design that has no clock. A mutex may lose a request, so it is never among them.
 */
export const hazardousNets = oncePerNetlist((netlist: Netlist): ReadonlySet<Net> => {
  const { cells, driver, scopes, signals } = netlist;
  const isPlaced = (net: Net): boolean => netlist.hasFlag(driver[net], CellFlag.placed);
  const hasClock = clockPorts(netlist).length > 0;
  const candidates = hasChannels(netlist)
    ? [...controlNets(netlist), ...[...findEventCauses(netlist, "gates")].filter(isPlaced)]
    : hasClock
      ? []
      : cells.outputs.filter(isPlaced);
  const excused = new Set(signals.flatMap(({ handshake, nets }) => (handshake === "mayGlitch" ? nets : [])));
  const counts = (net: Net, cell: number = driver[net]): boolean =>
    cell !== NO_CELL &&
    !excused.has(net) &&
    cells.kind[cell] !== Cell.mutex &&
    !scopes[cells.scope[cell]].libraryCell &&
    !cells.details[cell]?.limits;
  return new Set([...candidates].filter((net) => counts(net)));
});
