import { formatLocation, LatchworkError } from "./errors.js";
import { orderNets, readersOf } from "./graph.js";
import { hasChannels } from "./handshakes/channels.js";
import { CONSTANT_NETS, type Net } from "./logic.js";
import { cellPath, netPath, signalOfNet } from "./names.js";
import { type Netlist, NO_CELL } from "./netlist.js";

const MOST_LOOP_STEPS = 24;

/** Nets that a cell or an output port reads but nothing drives. */
export function findUndrivenNets(netlist: Netlist): Net[] {
  const { start } = readersOf(netlist);
  const fromOutside = new Set(netlist.portSignals.flatMap((port) => (port.role === "input" ? port.nets : [])));
  const toOutside = new Set(netlist.portSignals.flatMap((port) => (port.role === "input" ? [] : port.nets)));
  const undriven: Net[] = [];
  for (let net = CONSTANT_NETS; net < netlist.netLimit; net++) {
    if (netlist.driver[net] !== NO_CELL || fromOutside.has(net)) continue;
    if (start[net + 1] > start[net] || toOutside.has(net)) undriven.push(net);
  }
  return undriven;
}

export function undrivenError(netlist: Netlist, net: Net, cure: string): LatchworkError {
  const { start, items } = readersOf(netlist);
  const reader = start[net + 1] > start[net] ? items[start[net]] : NO_CELL;
  return new LatchworkError(
    `nothing drives "${netPath(netlist, net)}"${reader === NO_CELL ? "" : `, which "${cellPath(netlist, reader)}" reads`}`,
    cure,
    netlist.cells.source[reader] ?? signalOfNet(netlist, net)?.source,
  );
}

export function refuseUndeclaredLoops(netlist: Netlist, cure: string): void {
  const { loop } = orderNets(netlist);
  if (!loop) return;
  const steps = loop.slice(0, MOST_LOOP_STEPS).map((net) => {
    const cell = netlist.driver[net];
    return `\n    ${netPath(netlist, net)} (${netlist.kindNameOf(cell)} at ${formatLocation(netlist.cells.source[cell])})`;
  });
  const rest = loop.length > MOST_LOOP_STEPS ? `\n    and ${loop.length - MOST_LOOP_STEPS} more` : "";
  throw new LatchworkError(
    `combinational loop through:${steps.join("")}${rest}`,
    cure,
    netlist.cells.source[netlist.driver[loop[0]]],
  );
}

/** Throws on an undriven net or an undeclared loop. Double drivers cannot get this far: the builder refuses them. */
export function checkNetlist(netlist: Netlist): void {
  const [undriven] = findUndrivenNets(netlist);
  if (undriven !== undefined) throw undrivenError(netlist, undriven, "Drive it, or make it an input.");
  refuseUndeclaredLoops(
    netlist,
    `Break it with a register or a latch${hasChannels(netlist) ? "; a ring of channels needs latchStage() or fifo()" : ""}. If it is deliberate, make one of its wires with feedback().`,
  );
}
