import { NetlistBuilder } from "../builder.js";
import { Cell, CellFlag } from "../cells.js";
import { LatchworkError, plural } from "../errors.js";
import { Gates } from "../gates.js";
import { LOW, UNKNOWN } from "../logic.js";
import { cellPath, localCellName, NameSpace } from "../names.js";
import { type Netlist, refuseOtherThanNetlist } from "../netlist.js";

/** About four cells a bit, so this is already a netlist of several million. */
const MOST_LOWERED_BITS = 2 ** 21;

function lowerMemory(netlist: Netlist, cell: number, builder: NetlistBuilder): void {
  const { width, depth, contents, signed } = netlist.memoryShapeOf(cell);
  const { reads, writes } = netlist.memoryPortsOf(cell);
  const site = { scope: netlist.cells.scope[cell], source: netlist.cells.source[cell] };
  const refusal = (reason: string, cure: string): LatchworkError =>
    new LatchworkError(`memory "${cellPath(netlist, cell)}" cannot become flip-flops: ${reason}`, cure, site.source);
  if (writes.some((port) => port.clock !== writes[0].clock || port.falling !== writes[0].falling)) {
    throw refusal("it is written on more than one clock", "Keep it as a memory cell.");
  }
  if (width * depth > MOST_LOWERED_BITS) {
    throw refusal(`it holds ${plural(width * depth, "bit")}`, `The limit is ${plural(MOST_LOWERED_BITS, "bit")}.`);
  }

  const gates = new Gates(builder, site);
  const names = new NameSpace(netlist.signals.filter(({ scope }) => scope === site.scope).map(({ name }) => name));
  const wordLines = writes.map((port) => gates.decode(port.address, depth, port.enable));
  const words = Array.from({ length: depth }, (_, address) => {
    const initial = Array.from({ length: width }, (_, bit) => contents?.[address * width + bit] ?? UNKNOWN);
    // A constant net has the number of the value that it carries.
    if (writes.length === 0) return initial;
    const word = builder.addNets(width);
    const flags = writes[0].falling ? CellFlag.invertedClock : 0;
    word.forEach((stored, bit) => {
      const next = writes.reduce(
        (held, port, index) => gates.mux(wordLines[index][address], port.data[bit], held),
        stored,
      );
      builder.addCell(Cell.flipFlop, [LOW, LOW, writes[0].clock, next], [stored], {
        ...site,
        flags,
        initial: initial[bit],
      });
    });
    const name = names.claim(`${localCellName(netlist, cell)}_${address}`);
    builder.signals.push({ ...site, name, role: "register", nets: word, signed });
    return word;
  });
  for (let bit = 0; bit < width; bit++) {
    const column = words.map((word) => word[bit]);
    for (const port of reads) builder.connect(port.data[bit], gates.select(port.address, column), site.source);
  }
}

/** Replaces each memory by decoders, flip-flops and multiplexers. Word 5 of `table` becomes the register `table_5`. */
export function lowerMemories(netlist: Netlist): Netlist {
  refuseOtherThanNetlist(netlist, "lowerMemories()");
  const builder = NetlistBuilder.from(netlist);
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    if (netlist.kindOf(cell) === Cell.memory) lowerMemory(netlist, cell, builder);
    else builder.copyCell(netlist, cell);
  }
  return builder.finish();
}
