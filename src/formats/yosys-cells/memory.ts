import { subtract } from "../../netlist/arithmetic.js";
import { Cell, CellFlag } from "../../netlist/cells.js";
import { addTo } from "../../netlist/groups.js";
import { patternToBits } from "../../netlist/integers.js";
import { checkLimit } from "../../netlist/limits.js";
import { HIGH, LOW, type Net, UNKNOWN } from "../../netlist/logic.js";
import { memoryCell, type ReadPort, type WritePort } from "../../netlist/memory.js";
import type { CellUse } from "./cell-use.js";

const LOWER_IT = "Have Yosys turn it into gates, with memory_map.";

type MaskedWritePort = Omit<WritePort, "enable"> & { readonly enables: readonly Net[] };

/** Yosys's `$mem_v2`, as one of our memories for each group of columns that share their write enables. */
class YosysMemory {
  private readonly width: number;
  private readonly depth: number;
  private readonly addressWidth: number;
  private readonly readCount: number;
  private readonly writeCount: number;

  constructor(private readonly use: CellUse) {
    const size = (name: string, limit: "width" | "memoryBits"): number =>
      checkLimit(limit, use.number(name), use.site.source);
    [this.width, this.depth, this.addressWidth] = [
      size("WIDTH", "width"),
      size("SIZE", "memoryBits"),
      use.number("ABITS"),
    ];
    [this.readCount, this.writeCount] = [use.number("RD_PORTS"), use.number("WR_PORTS")];
    checkLimit("memoryBits", this.width * this.depth, use.site.source);
    checkLimit("width", Math.max(this.width, this.writeCount) * (this.readCount + this.writeCount), use.site.source);
    if (this.width * this.depth * this.addressWidth === 0 || this.addressWidth > 64)
      throw use.error("has a width, size or address width that makes no sense");
    const isWide = [
      ...use.bits("RD_WIDE_CONTINUATION", this.readCount),
      ...use.bits("WR_WIDE_CONTINUATION", this.writeCount),
    ].includes(HIGH);
    if (isWide) throw use.error("has ports of different widths", LOWER_IT);
    if (use.bits("WR_CLK_ENABLE", this.writeCount).includes(LOW))
      throw use.error("is written without a clock", LOWER_IT);
  }

  build(): void {
    const { use, width } = this;
    const [clocks, enables, data] = [
      this.split("WR_CLK", this.writeCount, 1),
      this.split("WR_EN", this.writeCount, width),
      this.split("WR_DATA", this.writeCount, width),
    ];
    const rising = use.bits("WR_CLK_POLARITY", this.writeCount);
    const writes = this.addresses("WR_ADDR", this.writeCount).map((address, port) => ({
      address,
      clock: clocks[port][0],
      falling: rising[port] === LOW,
      enables: enables[port],
      data: data[port],
    }));
    const outputs = this.split("RD_DATA", this.readCount, width);
    const clocked = use.bits("RD_CLK_ENABLE", this.readCount);
    const reads = this.addresses("RD_ADDR", this.readCount).map((address, port) => ({
      address,
      data: clocked[port] === HIGH ? use.builder.addNets(width) : outputs[port],
    }));
    for (const pin of ["RD_CLK", "RD_EN", "RD_ARST", "RD_SRST"]) this.split(pin, this.readCount, 1);
    reads.forEach((read, port) => clocked[port] === HIGH && this.registerRead(port, read, outputs[port], writes));

    const groups = new Map<string, number[]>();
    for (let column = 0; column < width; column++) {
      const key = writes.map((port) => port.enables[column]).join();
      addTo(groups, key, column);
    }
    const initial = use.bits("INIT", width * this.depth, UNKNOWN);
    const name = use.site.details?.name ?? use.text("MEMID")?.replace(/^\\/, "");
    for (const columns of groups.values())
      this.place(groups.size === 1 ? name : `${name}_${columns[0]}`, columns, reads, writes, initial);
  }

  private split(pin: string, count: number, width: number): Net[][] {
    const nets = this.use.input(pin, count * width);
    return Array.from({ length: count }, (_, port) => nets.slice(port * width, (port + 1) * width));
  }

  private addresses(pin: string, count: number): Net[][] {
    const offset = this.use.number("OFFSET", 0);
    return this.split(pin, count, this.addressWidth).map((address) =>
      offset === 0 ? address : subtract(this.use.gates, address, patternToBits(BigInt(offset), address.length)),
    );
  }

  /** A clocked read port is a register after a combinational one. */
  private registerRead(
    port: number,
    read: ReadPort,
    outputs: readonly Net[],
    writes: readonly MaskedWritePort[],
  ): void {
    const { use, width, readCount } = this;
    const { gates } = use;
    const [clock, enable, asyncReset, syncReset] = ["RD_CLK", "RD_EN", "RD_ARST", "RD_SRST"].map(
      (pin) => use.input(pin)[port],
    );
    const [asyncValue, syncValue, initial] = ["RD_ARST_VALUE", "RD_SRST_VALUE", "RD_INIT_VALUE"].map((name) =>
      use.bits(name, readCount * width, UNKNOWN).slice(port * width),
    );
    const seesWrite = use.bits("RD_TRANSPARENCY_MASK", readCount * writes.length).slice(port * writes.length);
    const hits = writes.map((write, index) =>
      seesWrite[index] === HIGH ? gates.equal(write.address, read.address) : LOW,
    );
    const resets = use.bits("RD_CE_OVER_SRST", readCount)[port] === HIGH ? gates.and(syncReset, enable) : syncReset;
    const flags = use.bits("RD_CLK_POLARITY", readCount)[port] === LOW ? CellFlag.invertedClock : 0;
    outputs.forEach((stored, bit) => {
      const word = writes.reduce(
        (value, write, index) => gates.mux(gates.and(hits[index], write.enables[bit]), write.data[bit], value),
        read.data[bit],
      );
      const next = gates.mux(resets, syncValue[bit], gates.mux(enable, word, stored));
      const overrides = asyncValue[bit] === HIGH ? [LOW, asyncReset] : [asyncReset, LOW];
      use.builder.addCell(Cell.flipFlop, [...overrides, clock, next], [stored], {
        scope: use.site.scope,
        source: use.site.source,
        flags,
        initial: initial[bit],
      });
    });
  }

  private place(
    name: string | undefined,
    columns: readonly number[],
    reads: readonly ReadPort[],
    writes: readonly MaskedWritePort[],
    initial: readonly number[],
  ): void {
    const { use, depth, addressWidth } = this;
    const pick = (nets: readonly Net[]): Net[] => columns.map((column) => nets[column]);
    const ports = {
      reads: reads.map((port) => ({ ...port, data: pick(port.data) })),
      writes: writes.map((port) => ({ ...port, data: pick(port.data), enable: port.enables[columns[0]] })),
    };
    const width = columns.length;
    const bits = new Uint8Array(depth * width).map((_, index) =>
      Math.min(UNKNOWN, initial[Math.floor(index / width) * this.width + columns[index % width]]),
    );
    const contents = bits.some((bit) => bit <= HIGH) ? bits : undefined;
    const signed = use.number("SIGNED", 0) === 1;
    const { inputs, outputs, memory } = memoryCell({ width, depth, addressWidth, contents, signed }, ports);
    use.place(Cell.memory, inputs, outputs, { details: { name, memory } });
  }
}

export function buildMemory(use: CellUse): void {
  new YosysMemory(use).build();
}
