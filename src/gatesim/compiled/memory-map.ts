import { Cell, isGate } from "../../netlist/cells.js";
import { LatchworkError } from "../../netlist/errors.js";
import { bitsFor } from "../../netlist/integers.js";
import type { Net } from "../../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../../netlist/netlist.js";
import { batchSize, inputLayout, outputLayout } from "../rows.js";

export interface MemoryRegion {
  readonly base: number;
  /** Each word takes `1 << strideShift` bytes. */
  readonly strideShift: number;
  /** The address bits that reach it: the region is padded to a power of two. */
  readonly addressBits: number;
}

/**
 * Where a circuit's state lies in WebAssembly memory, one byte a bit. All the programs of a netlist share it, so they
 * can follow each other in any order. Each net's probed value lies at the address that is the net's number.
 */
export interface MemoryMap {
  /** By net: the value on an input, or in the storage cell that drives it. */
  readonly held: Int32Array;
  /** For each net that reaches a clock pin: its value when the storage last looked. */
  readonly lastClock: ReadonlyMap<Net, number>;
  /** Plus the net: set while it is forced to 0, and to 1. */
  readonly forcedLow: number;
  readonly forcedHigh: number;
  readonly memories: ReadonlyMap<number, MemoryRegion>;
  /** Set by a program in which an assertion failed. */
  readonly failed: number;
  /** Set by a round that changed some state. */
  readonly changed: number;
  readonly inputRows: number;
  readonly outputRows: number;
  /** From here up, each program keeps what it likes while it runs. */
  readonly scratch: number;
  /** Every cell that is not a gate. */
  readonly storageCells: readonly number[];
}

export const memoryMapOf = oncePerNetlist((netlist: Netlist): MemoryMap => {
  let end = netlist.netLimit;
  const take = (bytes: number, alignment: number = 1): number => {
    const start = Math.ceil(end / alignment) * alignment;
    end = start + bytes;
    return start;
  };
  const held = new Int32Array(netlist.netLimit);
  for (const port of netlist.portSignals) if (port.role === "input") for (const net of port.nets) held[net] = take(1);
  const storageCells = netlist.cellsWhere((kind) => !isGate(kind));
  const lastClock = new Map<Net, number>();
  for (const cell of storageCells) {
    if (netlist.kindOf(cell) <= Cell.latch) held[netlist.outputOf(cell)] = take(1);
    for (const net of netlist.clockNetsOf(cell)) if (!lastClock.has(net)) lastClock.set(net, take(1));
  }
  const memories = new Map<number, MemoryRegion>();
  for (const cell of storageCells.filter((each) => netlist.kindOf(each) === Cell.memory)) {
    const { width, depth, addressWidth } = netlist.memoryShapeOf(cell);
    const strideShift = width <= 8 ? 0 : Math.max(2, bitsFor(Math.ceil(width / 8)));
    memories.set(cell, {
      base: take(2 ** (bitsFor(depth) + strideShift), 4),
      strideShift,
      addressBits: Math.min(addressWidth, bitsFor(depth)),
    });
  }
  const map = {
    held,
    lastClock,
    memories,
    storageCells,
    failed: take(1),
    changed: take(1),
    forcedLow: take(netlist.netLimit),
    forcedHigh: take(netlist.netLimit),
    inputRows: take(4 * batchSize(netlist) * inputLayout(netlist).words, 4),
    outputRows: take(4 * batchSize(netlist) * outputLayout(netlist).words, 4),
    scratch: take(0, 4),
  };
  if (end > 2 ** 30)
    throw new LatchworkError(
      `the memories of ${netlist.name} are too large for the compiled engine`,
      "It holds up to 1 GB.",
    );
  return map;
});
