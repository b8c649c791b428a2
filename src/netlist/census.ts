import { Cell, holdsOneBit } from "./cells.js";
import { CONSTANT_NETS } from "./logic.js";
import type { Netlist } from "./netlist.js";

export interface Census {
  readonly cells: number;
  readonly nets: number;
  /** How many cells there are of each kind. */
  readonly byType: Readonly<Record<string, number>>;
  /** Bits held in flip-flops, latches and C-elements. */
  readonly registerBits: number;
  readonly memoryBits: number;
}

/** Counts a netlist's cells, nets and storage. */
export function census(netlist: Netlist): Census {
  const counts = new Map<string, number>();
  let registerBits = 0;
  let memoryBits = 0;
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    const name = netlist.kindNameOf(cell);
    counts.set(name, (counts.get(name) ?? 0) + 1);
    if (holdsOneBit(netlist.kindOf(cell))) registerBits++;
    if (netlist.kindOf(cell) === Cell.memory)
      memoryBits += netlist.memoryShapeOf(cell).width * netlist.memoryShapeOf(cell).depth;
  }
  const byType = Object.fromEntries([...counts].sort(([a], [b]) => (a < b ? -1 : 1)));
  return { cells: netlist.cellCount, nets: netlist.netLimit - CONSTANT_NETS, byType, registerBits, memoryBits };
}
