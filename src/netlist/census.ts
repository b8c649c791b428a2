import { Cell, holdsOneBit } from "./cells.js";
import { sum } from "./groups.js";
import { CONSTANT_NETS } from "./logic.js";
import { type Netlist, refuseOtherThanNetlist } from "./netlist.js";

/** The size of a netlist. */
export interface Census {
  /** All cells. A memory counts as one, and so does a library's cell. */
  readonly cells: number;
  /** Single wires, apart from constants and those inside a library's cells. */
  readonly nets: number;
  /** How many cells there are of each kind. A library's cell counts as one, under its own name. */
  readonly byType: Readonly<Record<string, number>>;
  /** Bits held in flip-flops, latches and C-elements. */
  readonly registerBits: number;
  /** Bits held in RAMs and ROMs. */
  readonly memoryBits: number;
}

/** Counts a netlist's cells, nets and storage. */
export function census(netlist: Netlist): Census {
  refuseOtherThanNetlist(netlist, "census()");
  const counts = new Map<string, number>();
  let registerBits = 0;
  let memoryBits = 0;
  // The nets inside library cells.
  let hidden = 0;
  const count = (name: string): unknown => counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const { libraryCell } of netlist.scopes) {
    if (!libraryCell) continue;
    count(libraryCell.name);
    hidden -= libraryCell.pins.filter((pin) => pin.isOutput).length;
  }
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    if (!netlist.scopes[netlist.cells.scope[cell]].libraryCell) count(netlist.kindNameOf(cell));
    else hidden += netlist.outputsOf(cell).length;
    if (holdsOneBit(netlist.kindOf(cell))) registerBits++;
    if (netlist.kindOf(cell) === Cell.memory)
      memoryBits += netlist.memoryShapeOf(cell).width * netlist.memoryShapeOf(cell).depth;
  }
  const byType = Object.fromEntries([...counts].sort(([a], [b]) => (a < b ? -1 : 1)));
  const cells = sum([...counts.values()]);
  return { cells, nets: netlist.netLimit - CONSTANT_NETS - hidden, byType, registerBits, memoryBits };
}
