import { orderNets } from "../../netlist/graph.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";

const ranking = oncePerNetlist((netlist: Netlist): { rankOf: Int32Array; cellAt: Int32Array } => {
  const cellAt = orderNets(netlist).nets.map((net) => netlist.driver[net]);
  const rankOf = new Int32Array(netlist.cellCount);
  cellAt.forEach((cell, rank) => cell !== NO_CELL && (rankOf[cell] = rank));
  return { rankOf, cellAt };
});

/** A set of cells that is emptied in sweeps from inputs to outputs, so that without delays each gate is seen once. */
export class FlowOrderQueue {
  size: number = 0;
  private readonly rankOf: Int32Array;
  private readonly cellAt: Int32Array;
  private readonly waiting: Int32Array;
  private cursor: number = 0;

  constructor(netlist: Netlist) {
    ({ rankOf: this.rankOf, cellAt: this.cellAt } = ranking(netlist));
    this.waiting = new Int32Array((netlist.netLimit >> 5) + 2);
  }

  /** A cell must not be added twice. A memory that nothing reads has no place in the order, and is left out. */
  add(cell: number): void {
    const rank = this.rankOf[cell];
    if (rank === 0) return;
    this.waiting[rank >> 5] |= 1 << (rank & 31);
    this.size++;
  }

  /** The next cell of this sweep, or none at its end. Cells added behind the sweep wait for the next one. */
  take(): number {
    const { waiting } = this;
    let word = this.cursor >> 5;
    let bits = waiting[word] & (-1 << (this.cursor & 31));
    while (bits === 0 && this.size > 0 && ++word < waiting.length) bits = waiting[word];
    if (bits === 0) {
      this.cursor = 0;
      return NO_CELL;
    }
    const rank = (word << 5) + 31 - Math.clz32(bits & -bits);
    waiting[word] ^= bits & -bits;
    this.size--;
    this.cursor = rank + 1;
    return this.cellAt[rank];
  }
}
