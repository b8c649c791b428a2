import { Cell, type CellName, CELL_NAMES, isGate } from "./cells.js";
import { LatchworkError, showHostValue } from "./errors.js";
import { combinationalPins, orderNets, readersOf } from "./graph.js";
import type { Netlist, StorageLimits } from "./netlist.js";

/**
 * Where cells get their delays, unless they have their own: none at all, 100 ps each, or figures that grow with a
 * cell's inputs and load. `"library"` is the same as `"generic"`: under both, a library's cells use their tables.
 */
export type DelayModel = "zero" | "unit" | "generic" | "library";
export const DELAY_MODELS: readonly DelayModel[] = ["zero", "unit", "generic", "library"];

/** Which end of each delay's range to use. */
export type Corner = "min" | "max";

/** A percentage by which each delay may be longer or shorter. */
export function checkSpread(spread: number): number {
  if (spread > 0 && spread < 1)
    throw new LatchworkError(`the spread is a percentage, and ${spread} looks like a fraction`, "Write 30 for 30%.");
  if (typeof spread === "number" && spread >= 0 && spread < 100) return spread;
  throw new LatchworkError(`the spread is a percentage from 0 to below 100, not ${showHostValue(spread)}`);
}

/** Picoseconds for each net, from a change at its driver's inputs. */
export interface NetDelays {
  readonly rise: Float64Array;
  readonly fall: Float64Array;
}

/** Large enough that a delay can still be spread by a few percent in whole picoseconds. */
export const UNIT_DELAY = 100;

/** Unloaded rise and fall. The proportions are those of static CMOS; they describe no real process. */
const GENERIC_DELAYS: Readonly<Record<CellName, readonly [number, number]>> = {
  buf: [45, 45],
  not: [20, 15],
  and: [55, 50],
  nand: [30, 25],
  or: [55, 65],
  nor: [45, 25],
  xor: [75, 70],
  xnor: [75, 70],
  mux: [80, 80],
  triState: [55, 50],
  bus: [0, 0],
  delayLine: [100, 100],
  flipFlop: [160, 150],
  latch: [110, 105],
  cElement: [85, 80],
  mutex: [140, 90],
  memory: [200, 200],
  assertion: [0, 0],
};
const GENERIC_PER_LOAD = 6;
const GENERIC_PER_EXTRA_INPUT = 12;
const GENERIC_PER_ADDRESS_BIT = 30;
const GENERIC_FAST_CORNER = 0.7;
/** Above this load a real flow would insert a buffer tree, so the delay grows with its logarithm. */
const GENERIC_DIRECT_LOADS = 8;

function genericDelay(netlist: Netlist, cell: number, loads: number, edge: 0 | 1, corner: Corner): number {
  const kind = netlist.kindOf(cell);
  const effectiveLoads =
    loads <= GENERIC_DIRECT_LOADS ? loads : GENERIC_DIRECT_LOADS + 4 * Math.log2(loads / GENERIC_DIRECT_LOADS);
  let delay = GENERIC_DELAYS[CELL_NAMES[kind]][edge] + GENERIC_PER_LOAD * effectiveLoads;
  if (isGate(kind) && kind !== Cell.mux)
    delay += GENERIC_PER_EXTRA_INPUT * Math.max(0, netlist.inputsOf(cell).length - 2);
  if (kind === Cell.memory) delay += GENERIC_PER_ADDRESS_BIT * netlist.memoryShapeOf(cell).addressWidth;
  return Math.round(corner === "min" ? delay * GENERIC_FAST_CORNER : delay);
}

/** The hold time is 0, so that a test may change an input just as a latch closes. */
const GENERIC_LIMITS: Readonly<Partial<Record<CellName, Required<StorageLimits>>>> = {
  flipFlop: { setup: 60, hold: 0, minPulseWidth: 100 },
  latch: { setup: 70, hold: 0, minPulseWidth: 120 },
  memory: { setup: 90, hold: 0, minPulseWidth: 150 },
};
export const UNIT_LIMITS: Required<StorageLimits> = { setup: UNIT_DELAY, hold: 0, minPulseWidth: UNIT_DELAY };
const NO_LIMITS: Required<StorageLimits> = { setup: 0, hold: 0, minPulseWidth: 0 };

/** A change at the very time of an edge is too late for it, so setup and hold together are at least 1 ps. */
export function limitsOf(netlist: Netlist, cell: number, model: DelayModel): Required<StorageLimits> {
  const usual =
    model === "zero" ? NO_LIMITS : model === "unit" ? UNIT_LIMITS : GENERIC_LIMITS[CELL_NAMES[netlist.kindOf(cell)]]!;
  const {
    setup = usual.setup,
    hold = usual.hold,
    minPulseWidth = usual.minPulseWidth,
  } = netlist.cells.details[cell]?.limits ?? {};
  return { setup: Math.max(setup, 1 - hold), hold, minPulseWidth };
}

/** The gates inside a library's cell take no time, since its delays are from pin to pin. */
export function computeDelays(netlist: Netlist, model: DelayModel, corner: Corner): NetDelays {
  const rise = new Float64Array(netlist.netLimit);
  const fall = new Float64Array(netlist.netLimit);
  const { start } = readersOf(netlist);
  for (const net of netlist.cells.outputs) {
    const cell = netlist.driver[net];
    const own = netlist.cells.details[cell]?.delay;
    if (own) {
      rise[net] = corner === "min" ? own.riseMin : own.riseMax;
      fall[net] = corner === "min" ? own.fallMin : own.fallMax;
    } else if (
      model !== "zero" &&
      netlist.kindOf(cell) !== Cell.bus &&
      !netlist.scopes[netlist.cells.scope[cell]].libraryCell
    ) {
      const loads = start[net + 1] - start[net];
      rise[net] = model === "unit" ? UNIT_DELAY : genericDelay(netlist, cell, loads, 0, corner);
      fall[net] = model === "unit" ? UNIT_DELAY : genericDelay(netlist, cell, loads, 1, corner);
    }
  }
  return { rise, fall };
}

/** The slowest path from an input or a storage cell to the next storage cell or an output. */
export function longestPath(netlist: Netlist, { rise, fall }: NetDelays): number {
  const { first, end } = combinationalPins(netlist);
  const arrival = new Float64Array(netlist.netLimit);
  let longest = 0;
  for (const net of orderNets(netlist).nets) {
    let latest = 0;
    for (let pin = first[net]; pin < end[net]; pin++) latest = Math.max(latest, arrival[netlist.cells.inputs[pin]]);
    arrival[net] = latest + Math.max(rise[net], fall[net]);
    longest = Math.max(longest, arrival[net]);
  }
  return longest;
}
