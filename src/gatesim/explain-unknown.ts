import { Cell, holdsOneBit, Pin } from "../netlist/cells.js";
import { formatLocation, listSome } from "../netlist/errors.js";
import { combinationalPins } from "../netlist/graph.js";
import { CONSTANT_NETS, FLOATING, HIGH, LOW, type Net } from "../netlist/logic.js";
import { cellPath, netPath, signalOfNet, signalPath } from "../netlist/names.js";
import { hasReset, type Netlist, NO_CELL } from "../netlist/netlist.js";
import { clockPorts } from "../netlist/waveform.js";
import type { Clocks } from "./clocks.js";

const MOST_ORIGINS = 4;
const STORAGE_NOUNS: Readonly<Record<number, string>> = {
  [Cell.flipFlop]: "register",
  [Cell.latch]: "latch",
  [Cell.cElement]: "C-element",
};

const MEMORY_ADVICE =
  "Nothing known has been written to that word. Write it, load it or give the memory initial contents.";

/** What is known of the run so far. */
interface History {
  readonly wasReset: boolean;
  readonly clocks: Clocks;
}

function adviseOnStorage(netlist: Netlist, cells: readonly number[], history: History | undefined): string {
  if (hasReset(netlist) && history?.wasReset === false) return "reset() was never called: call it first.";
  const running = history?.clocks.running.map(({ net }) => net) ?? clockPorts(netlist).map(({ nets }) => nets[0]);
  const mayMissReset = (cell: number): boolean =>
    netlist.kindOf(cell) === Cell.flipFlop &&
    !running.includes(netlist.inputOf(cell, Pin.clock)) &&
    [Pin.clear, Pin.preset].every((pin) => netlist.inputOf(cell, pin) === LOW);
  const advice = `Give that a reset or an initial value${history?.wasReset ? "" : ", and call reset() first"}.`;
  return cells.some(mayMissReset) ? `${advice} A synchronous reset works only if its clock runs meanwhile.` : advice;
}

/** Follows unknown values back from `nets`, and says where they come from, nearest first. */
export function explainUnknown(netlist: Netlist, values: Uint8Array, nets: readonly Net[], history?: History): string {
  const { first, end } = combinationalPins(netlist);
  const origins = new Set<string>();
  const storage: number[] = [];
  let hasMemory = false;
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
      storage.push(cell);
    } else if (unknownPins.length === 0 && kind === Cell.memory) {
      const address = pins.reduceRight((sum, pin) => 2 * sum + values[pin], 0);
      origins.add(`word ${address} of memory "${cellPath(netlist, cell)}" (${place})`);
      hasMemory = true;
    } else if (unknownPins.length === 0) {
      const drivers =
        values[net] === FLOATING
          ? "which nothing is driving"
          : kind === Cell.bus
            ? "whose drivers disagree"
            : "which has not settled or is forced";
      origins.add(`"${netPath(netlist, net)}" (${place}), ${drivers}`);
    }
    for (const input of unknownPins) reached.add(input);
  }
  if (origins.size === 0) return "It comes from a feedback loop that nothing has set.";
  return [
    `It comes from ${listSome([...origins])}.`,
    ...(storage.length > 0 ? [adviseOnStorage(netlist, storage, history)] : []),
    ...(hasMemory ? [MEMORY_ADVICE] : []),
  ].join(" ");
}
