import { Cell, holdsOneBit } from "../netlist/cells.js";
import { formatLocation, listSome } from "../netlist/errors.js";
import { combinationalPins } from "../netlist/graph.js";
import { CONSTANT_NETS, FLOATING, HIGH, type Net } from "../netlist/logic.js";
import { cellPath, netPath, signalOfNet, signalPath } from "../netlist/names.js";
import { type Netlist, NO_CELL } from "../netlist/netlist.js";

const MOST_ORIGINS = 4;
const STORAGE_NOUNS: Readonly<Record<number, string>> = {
  [Cell.flipFlop]: "register",
  [Cell.latch]: "latch",
  [Cell.cElement]: "C-element",
};

/** Follows unknown values back from `nets`, and says where they come from, nearest first. */
export function explainUnknown(netlist: Netlist, values: Uint8Array, nets: readonly Net[]): string {
  const { first, end } = combinationalPins(netlist);
  const origins = new Set<string>();
  let hasStorage = false;
  // A Set visits what is added to it while it is being walked, which makes this a breadth-first search.
  const reached = new Set(nets.filter((net) => values[net] > HIGH));
  for (const net of reached) {
    if (origins.size === MOST_ORIGINS) break;
    const cell = netlist.driver[net];
    if (cell === NO_CELL) {
      origins.add(net < CONSTANT_NETS ? "a constant" : `"${netPath(netlist, net)}"`);
      continue;
    }
    const kind = netlist.kindOf(cell);
    const place = formatLocation(netlist.cells.source[cell]);
    const pins = kind === Cell.memory ? netlist.cells.inputs.subarray(first[net], end[net]) : netlist.inputsOf(cell);
    const unknownPins = pins.filter(
      (input) => values[input] > HIGH && !(kind === Cell.bus && values[input] === FLOATING),
    );
    if (holdsOneBit(kind)) {
      const signal = signalOfNet(netlist, net);
      origins.add(
        `${STORAGE_NOUNS[kind]} "${signal ? signalPath(netlist, signal) : cellPath(netlist, cell)}" (${place})`,
      );
      hasStorage = true;
    } else if (unknownPins.length === 0) {
      const drivers =
        values[net] === FLOATING
          ? "which nothing is driving"
          : kind === Cell.bus
            ? "whose drivers disagree"
            : "which has not settled or is forced";
      origins.add(
        kind === Cell.memory
          ? `memory "${cellPath(netlist, cell)}" (${place})`
          : `"${netPath(netlist, net)}" (${place}), ${drivers}`,
      );
      hasStorage ||= kind === Cell.memory;
    }
    for (const input of unknownPins) reached.add(input);
  }
  if (origins.size === 0) return "It comes from a feedback loop that nothing has set.";
  return `It comes from ${listSome([...origins])}.${hasStorage ? " Give that a reset or an initial value, and call reset() first. A synchronous reset works only if its clock runs meanwhile." : ""}`;
}
