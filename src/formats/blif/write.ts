import { Cell, CellFlag, Pin } from "../../netlist/cells.js";
import { LatchworkError } from "../../netlist/errors.js";
import { CONSTANT_NETS, HIGH, LOW, type Net } from "../../netlist/logic.js";
import { bitName, cellPath, NameSpace, netPath } from "../../netlist/names.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { MUX_ROWS } from "./cover.js";
import { PORT_NOTE } from "./outline.js";

const NAMES_PER_LINE = 8;

const blifName = (name: string): string => name.replace(/[\s\p{Cc}#\\=]/gu, "_");

/** Why BLIF cannot hold a cell, with the cure, if it cannot. */
function objectionTo(netlist: Netlist, cell: number): [what: string, cure?: string] | undefined {
  const kind = netlist.kindOf(cell);
  const name = netlist.kindNameOf(cell);
  const pins = netlist.inputsOf(cell);
  if (kind === Cell.memory) return [name, "Lower the memories first, with --lower-memories or lowerMemories()."];
  if (pins.some((net) => net > HIGH && net < CONSTANT_NETS)) return [`${name} with an input of X or Z`];
  if (kind <= Cell.mux || (kind === Cell.bus && pins.length === 1)) return undefined;
  if (kind !== Cell.flipFlop && kind !== Cell.latch) return [name];
  return pins[Pin.clear] === LOW && pins[Pin.preset] === LOW
    ? undefined
    : [`${name} with an asynchronous clear or preset`];
}

class BlifWriter {
  private readonly names: Map<Net, string> = new Map();
  private readonly space: NameSpace;
  private readonly ports: readonly Signal[];
  private readonly implicitClock: Net | undefined;

  constructor(private readonly netlist: Netlist) {
    // A clock that the source left unsaid stays so, if only rising flip-flops use it.
    const clock = netlist.portSignals.find((port) => port.implicit);
    const onlyClocks = (net: Net): boolean =>
      netlist
        .cellsWhere(() => true)
        .every((cell) =>
          netlist
            .inputsOf(cell)
            .every(
              (input, pin) =>
                input !== net ||
                (netlist.kindOf(cell) === Cell.flipFlop &&
                  pin === Pin.clock &&
                  !netlist.hasFlag(cell, CellFlag.invertedClock)),
            ),
        );
    this.implicitClock = clock && onlyClocks(clock.nets[0]) ? clock.nets[0] : undefined;
    this.ports = netlist.portSignals.filter((port) => port !== clock || this.implicitClock === undefined);
    this.space = new NameSpace(["NIL"]);
    for (const port of this.ports.toSorted((a, b) => Number(b.role === "input") - Number(a.role === "input"))) {
      port.nets.forEach((net, bit) => {
        const name = bitName(port, bit);
        if (blifName(name) !== name || this.space.claim(name) !== name) {
          throw new LatchworkError(
            `BLIF cannot name a port "${name}"`,
            "Rename it, without spaces, #, = or backslashes, and unlike any bit of another port.",
            port.source,
          );
        }
        if (net > HIGH && net < CONSTANT_NETS)
          throw new LatchworkError(
            `BLIF cannot hold the X or Z on "${name}"`,
            "Write Verilog or JSON instead.",
            port.source,
          );
        if (!this.names.has(net)) this.names.set(net, name);
      });
    }
  }

  *lines(): Generator<string> {
    const { netlist, ports } = this;
    yield `# Written by Latchwork.\n.model ${blifName(netlist.name)}\n`;
    for (const { name, nets, control, signed, offset, ascending } of ports) {
      if ((nets.length > 1 || control || signed) && !offset && !ascending)
        yield `${PORT_NOTE} ${name} ${nets.length} ${control ?? (signed ? "signed" : "data")}\n`;
    }
    for (const role of ["input", "output"]) {
      const bits = ports.flatMap((port) => (port.role === role ? port.nets.map((_, bit) => bitName(port, bit)) : []));
      if (bits.length > 0)
        yield `.${role}s${bits.map((name, index) => (index > 0 && index % NAMES_PER_LINE === 0 ? ` \\\n  ${name}` : ` ${name}`)).join("")}\n`;
    }
    for (let cell = 0; cell < netlist.cellCount; cell++) yield this.cellText(cell);
    for (const port of ports) {
      for (const [bit, net] of port.nets.entries())
        if (this.nameOf(net) !== bitName(port, bit)) yield `.names ${this.nameOf(net)} ${bitName(port, bit)}\n1 1\n`;
    }
    for (const net of [LOW, HIGH])
      if (this.names.has(net)) yield `.names ${this.nameOf(net)}\n${net === HIGH ? "1\n" : ""}`;
    yield ".end\n";
  }

  private nameOf(net: Net): string {
    if (!this.names.has(net)) this.names.set(net, this.space.claim(blifName(netPath(this.netlist, net))));
    return this.names.get(net)!;
  }

  private cellText(cell: number): string {
    const { netlist } = this;
    const [what, cure = "Write Verilog or JSON instead."] = objectionTo(netlist, cell) ?? [];
    if (what)
      throw new LatchworkError(
        `BLIF cannot hold "${cellPath(netlist, cell)}", which is a ${what}`,
        cure,
        netlist.cells.source[cell],
      );
    const kind = netlist.kindOf(cell);
    const output = this.nameOf(netlist.outputOf(cell));
    if (kind === Cell.flipFlop || kind === Cell.latch) {
      const clock = netlist.inputOf(cell, Pin.clock);
      const type = (kind === Cell.latch ? ["ah", "al"] : ["re", "fe"])[
        Number(netlist.hasFlag(cell, CellFlag.invertedClock))
      ];
      const initial = netlist.cells.initial[cell];
      return `.latch ${this.nameOf(netlist.inputOf(cell, Pin.data))} ${output}${clock === this.implicitClock ? "" : ` ${type} ${this.nameOf(clock)}`} ${initial <= HIGH ? initial : 3}\n`;
    }
    return this.gateText(
      kind,
      Array.from(netlist.inputsOf(cell), (net) => this.nameOf(net)),
      output,
    );
  }

  private gateText(kind: number, inputs: readonly string[], output: string): string {
    const table = (rows: readonly string[], value: number = 1): string =>
      `.names ${inputs.join(" ")} ${output}\n${rows.map((row) => `${row} ${value}\n`).join("")}`;
    if (kind === Cell.mux) return table(MUX_ROWS);
    if ((kind === Cell.xor || kind === Cell.xnor) && inputs.length > 1) {
      if (inputs.length === 2) return table(kind === Cell.xor ? ["01", "10"] : ["00", "11"]);
      // A table of parity doubles with each input, so a wide gate becomes a tree.
      const halves = [inputs.slice(0, inputs.length >> 1), inputs.slice(inputs.length >> 1)];
      const names = halves.map((half) => (half.length === 1 ? half[0] : this.space.claim(`${output}$half`)));
      return (
        halves.map((half, side) => (half.length === 1 ? "" : this.gateText(Cell.xor, half, names[side]))).join("") +
        this.gateText(kind, names, output)
      );
    }
    const decidedByZeros = kind === Cell.or || kind === Cell.nor || kind === Cell.not || kind === Cell.xnor;
    return table([(decidedByZeros ? "0" : "1").repeat(inputs.length)], kind === Cell.or || kind === Cell.nand ? 0 : 1);
  }
}

/** One flat model. It holds gates, and flip-flops and latches without a clear or preset; delays are not kept. */
export function writeBlif(netlist: Netlist): Iterable<string> {
  return new BlifWriter(netlist).lines();
}
