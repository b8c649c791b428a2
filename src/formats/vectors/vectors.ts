import type { SourceLocation } from "../../netlist/errors.js";
import { IntList, resized } from "../../netlist/int-list.js";
import { checkLimit } from "../../netlist/limits.js";
import { bitsToText, type Logic } from "../../netlist/logic.js";
import type { Signal } from "../../netlist/netlist.js";

/** Inputs and expected outputs, one row a cycle, from `readVectors`. An expected X means that the bit does not matter. */
export class Vectors {
  /** @internal */ readonly columns: readonly Signal[];
  /** @internal */ private readonly offsets: Map<string, number> = new Map();
  /** @internal */ private readonly widths: ReadonlyMap<string, number>;
  /** @internal */ private readonly lines: IntList = new IntList();
  /** @internal */ private readonly rowWidth: number;
  /** @internal */ private bits: Uint8Array = new Uint8Array(1024);
  /** The table or dump that they were read from. */
  readonly file: string;

  /** @internal */
  constructor(file: string, columns: readonly Signal[]) {
    this.file = file;
    this.columns = columns;
    this.widths = new Map(columns.map(({ name, nets }) => [name, nets.length]));
    this.rowWidth = columns.reduce(
      (offset, port) => (this.offsets.set(port.name, offset), offset + port.nets.length),
      0,
    );
  }

  /** The number of rows. */
  get cycles(): number {
    return this.lines.length;
  }

  /** The data inputs of each cycle after any reset, as the `stimulus` of a test against a model. */
  *stimulus(): Generator<Record<string, string>> {
    const inputs = this.columns.filter(({ role, control }) => role === "input" && !control);
    for (let row = this.firstRowAfterReset(); row < this.cycles; row++) {
      yield Object.fromEntries(inputs.map(({ name }) => [name, `0b${bitsToText(this.bitsOf(name, row))}`]));
    }
  }

  /** @internal The bits of all the columns, in order, in any pieces. */
  addRow(values: readonly ArrayLike<Logic>[], line: number): void {
    let at = this.cycles * this.rowWidth;
    checkLimit("work", at + this.rowWidth, { file: this.file, line });
    if (at + this.rowWidth > this.bits.length) this.bits = resized(this.bits, 2 * (at + this.rowWidth));
    for (const value of values) for (let bit = 0; bit < value.length; bit++) this.bits[at++] = value[bit];
    this.lines.push(line);
  }

  /** @internal A view of the stored bits. */
  bitsOf(name: string, row: number): Uint8Array {
    const start = row * this.rowWidth + this.offsets.get(name)!;
    return this.bits.subarray(start, start + this.widths.get(name)!);
  }

  /** @internal */
  placeOf(row: number): SourceLocation {
    return { file: this.file, line: this.lines.items[row] };
  }

  /** @internal How many rows at the start hold a reset active. */
  firstRowAfterReset(): number {
    const resets = this.columns.filter(({ control }) => control);
    const isActive = (row: number): boolean =>
      resets.some(({ name, control }) => this.bitsOf(name, row)[0] === (control === "reset" ? 1 : 0));
    let row = 0;
    while (row < this.cycles && isActive(row)) row++;
    return row;
  }
}
