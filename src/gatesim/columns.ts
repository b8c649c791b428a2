import { LatchworkError } from "../netlist/errors.js";
import { toPattern } from "../netlist/integers.js";
import { type Field, readBits, type RowLayout, writeBits } from "./rows.js";

/** A port's bit pattern in each cycle. A port wider than 32 bits takes several entries a cycle, the lowest first. */
export type Column = ArrayLike<number>;

export const entriesPerCycle = ({ port }: Field): number => Math.ceil(port.nets.length / 32);

export function checkColumn(field: Field, column: Column, cycles: number): void {
  const needed = cycles * entriesPerCycle(field);
  if (column.length >= needed) return;
  throw new LatchworkError(
    `the column for "${field.port.name}" has ${column.length} entries, but ${cycles} cycles need ${needed}`,
    entriesPerCycle(field) > 1 ? "Give one entry for each 32 bits of each cycle, the lowest first." : undefined,
  );
}

/** Copies `count` cycles of a column, from cycle `first`, into rows that are clear. */
export function packColumn(
  layout: RowLayout,
  field: Field,
  column: Column,
  first: number,
  count: number,
  rows: Int32Array,
): void {
  const entries = entriesPerCycle(field);
  const { name, nets, signed } = field.port;
  for (let entry = 0; entry < entries; entry++) {
    const width = Math.min(32, nets.length - 32 * entry);
    const mask = -1 >>> (32 - width);
    for (let row = 0; row < count; row++) {
      let bits = column[(first + row) * entries + entry];
      if (typeof bits !== "number" || (bits & mask) >>> 0 !== bits) {
        bits = Number(toPattern(bits, width, signed === true && bits < 0, `"${name}" in cycle ${first + row}`));
      }
      writeBits(rows, row * layout.words, field.offset + 32 * entry, width, bits);
    }
  }
}

export function unpackColumn(
  layout: RowLayout,
  field: Field,
  column: Uint32Array,
  first: number,
  count: number,
  rows: Int32Array,
): void {
  const entries = entriesPerCycle(field);
  for (let entry = 0; entry < entries; entry++) {
    const width = Math.min(32, field.port.nets.length - 32 * entry);
    for (let row = 0; row < count; row++) {
      column[(first + row) * entries + entry] = readBits(rows, row * layout.words, field.offset + 32 * entry, width);
    }
  }
}
