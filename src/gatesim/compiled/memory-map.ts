import { Cell, isGate } from "../../netlist/cells.js";
import { LatchworkError } from "../../netlist/errors.js";
import { bitsFor } from "../../netlist/integers.js";
import type { Net } from "../../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../../netlist/netlist.js";
import { batchSize, inputLayout, outputLayout } from "../rows.js";
import { LANES, PLANE_BYTES } from "./planes.js";

/** A memory, as one column for each 32 bits of its width. A column holds address after address, each for every lane. */
interface MemoryRegion {
  readonly base: number;
  readonly columnBytes: number;
  readonly cellBytes: 1 | 4;
  /** The address bits that reach it: a column is padded to a power of two. */
  readonly addressBits: number;
}

/**
 * Where a circuit's state lies in WebAssembly memory. A bit takes a byte for one lane, and a plane for many. All the
 * programs of a netlist share the map, so they can follow each other in any order. Nothing lies at address 0.
 */
export interface MemoryMap {
  readonly lanes: number;
  readonly bitBytes: number;
  /** By net: the value on an input, or in the storage cell that drives it. */
  readonly held: Int32Array;
  /** The nets that have such a value, in the order in which they lie from `heldStart`. */
  readonly heldNets: readonly Net[];
  readonly heldStart: number;
  /** For each net that reaches a clock pin: its value when the storage last looked. */
  readonly lastClock: ReadonlyMap<Net, number>;
  /** A bit for each net: set while it is forced to 0, and to 1. */
  readonly forcedLow: number;
  readonly forcedHigh: number;
  readonly memories: ReadonlyMap<number, MemoryRegion>;
  /** Set by a program in which an assertion failed, and by one that changed a bit which it took to be idle. */
  readonly failed: number;
  readonly woke: number;
  /** Set by a round that changed some state. */
  readonly changed: number;
  /** For many lanes: those whose assertions and oscillations count, and the 32 bits of each one's stimulus and hash. */
  readonly active: number;
  readonly stimulus: number;
  readonly signature: number;
  readonly rowCapacity: number;
  readonly inputRows: number;
  readonly outputRows: number;
  /** From here up, each program keeps what it likes while it runs. */
  readonly scratch: number;
  /** Every cell that is not a gate. */
  readonly storageCells: readonly number[];
}

const MOST_BYTES = 2 ** 30;

function layOut(netlist: Netlist, lanes: number): MemoryMap {
  const bitBytes = lanes === 1 ? 1 : PLANE_BYTES;
  let end = PLANE_BYTES;
  /** Each area starts on a plane's boundary. */
  const take = (bytes: number): number => {
    const start = end;
    end += Math.ceil(bytes / PLANE_BYTES) * PLANE_BYTES;
    return start;
  };
  const storageCells = netlist.cellsWhere((kind) => !isGate(kind));
  const heldNets = netlist.portSignals.flatMap((port) => (port.role === "input" ? port.nets : []));
  const lastClock = new Map<Net, number>();
  for (const cell of storageCells) {
    if (netlist.kindOf(cell) <= Cell.latch) heldNets.push(netlist.outputOf(cell));
    for (const net of netlist.clockNetsOf(cell)) if (!lastClock.has(net)) lastClock.set(net, take(bitBytes));
  }
  const held = new Int32Array(netlist.netLimit);
  const heldStart = take(heldNets.length * bitBytes);
  heldNets.forEach((net, index) => (held[net] = heldStart + index * bitBytes));
  const memories = new Map<number, MemoryRegion>();
  for (const cell of storageCells.filter((each) => netlist.kindOf(each) === Cell.memory)) {
    const { width, depth, addressWidth } = netlist.memoryShapeOf(cell);
    const cellBytes = width <= 8 ? 1 : 4;
    const columnBytes = 2 ** bitsFor(depth) * cellBytes * lanes;
    const base = take(Math.ceil(width / 32) * columnBytes);
    memories.set(cell, { base, columnBytes, cellBytes, addressBits: Math.min(addressWidth, bitsFor(depth)) });
  }
  const failed = take(2 * bitBytes);
  const rowCapacity = Math.ceil(batchSize(netlist) / lanes) * lanes;
  const [inputWords, outputWords] = [inputLayout(netlist).words, outputLayout(netlist).words];
  return {
    ...{ lanes, bitBytes, held, heldNets, heldStart, lastClock, memories, storageCells, failed, rowCapacity },
    woke: failed + bitBytes,
    changed: take(bitBytes),
    active: take(bitBytes),
    stimulus: take(32 * bitBytes),
    signature: take(32 * bitBytes),
    // A row that is checked in the engine also holds the expected outputs, and which of them matter.
    inputRows: take(4 * rowCapacity * (inputWords + 2 * outputWords)),
    outputRows: take(4 * rowCapacity * outputWords),
    forcedLow: take(netlist.netLimit * bitBytes),
    forcedHigh: take(netlist.netLimit * bitBytes),
    scratch: take(0),
  };
}

const scalarMapOf = oncePerNetlist((netlist) => layOut(netlist, 1));
const laneMapOf = oncePerNetlist((netlist) => layOut(netlist, LANES));

export const fitsInLanes = (netlist: Netlist): boolean => laneMapOf(netlist).scratch <= MOST_BYTES;

export function memoryMapOf(netlist: Netlist, lanes: number): MemoryMap {
  const map = lanes === 1 ? scalarMapOf(netlist) : laneMapOf(netlist);
  if (map.scratch <= MOST_BYTES) return map;
  throw new LatchworkError(
    `the memories of ${netlist.name} are too large for ${lanes === 1 ? "the compiled engine" : `${lanes} lanes`}`,
    "The engine holds up to 1 GB.",
  );
}
