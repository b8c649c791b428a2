import { extend } from "../../../netlist/arithmetic.js";
import type { CellSite, NetlistBuilder } from "../../../netlist/builder.js";
import { Cell } from "../../../netlist/cells.js";
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import { bitsFor } from "../../../netlist/integers.js";
import { type Logic, type Net, UNKNOWN } from "../../../netlist/logic.js";
import { memoryCell, type ReadPort, type WritePort } from "../../../netlist/memory.js";

/** A `reg` array, gathering its ports until its module has been read. */
export class MemoryDraft {
  readonly reads: ReadPort[] = [];
  readonly writes: WritePort[] = [];
  private contents: Uint8Array | undefined;

  constructor(
    readonly name: string,
    readonly width: number,
    readonly depth: number,
    readonly signed: boolean,
    private readonly site: CellSite,
  ) {}

  setWord(address: number, bits: readonly Logic[], source: SourceLocation): void {
    if (address < 0 || address >= this.depth)
      throw new LatchworkError(`memory "${this.name}" has no word ${address}`, undefined, source);
    this.contents ??= new Uint8Array(this.width * this.depth).fill(UNKNOWN);
    this.contents.set(
      bits.map((bit) => Math.min(bit, UNKNOWN)),
      address * this.width,
    );
  }

  build(builder: NetlistBuilder): void {
    const { name, width, depth, signed, contents } = this;
    const addressWidth = [...this.reads, ...this.writes].reduce(
      (widest, port) => Math.max(widest, port.address.length),
      bitsFor(depth),
    );
    const widen = <Port extends { address: readonly Net[] }>(port: Port): Port => ({
      ...port,
      address: extend(port.address, addressWidth, false),
    });
    const { inputs, outputs, memory } = memoryCell(
      { width, depth, addressWidth, contents, signed },
      { reads: this.reads.map(widen), writes: this.writes.map(widen) },
    );
    builder.addCell(Cell.memory, inputs, outputs, { ...this.site, details: { name, memory } });
  }
}
