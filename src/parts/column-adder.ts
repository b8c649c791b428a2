import type { Bit, UInt } from "../dsl/bits.js";
import { checkOptions, designError } from "../dsl/caller.js";
import { concat, constant, mux } from "../dsl/combine.js";
import { bitOf } from "../dsl/value.js";
import { prefixAdder, type PrefixAdderOptions } from "./adders.js";

/** The bits still to be added, by weight. */
export type Columns = readonly (readonly Bit[])[];

/** Dadda's heights: what each level of adders must bring the columns down to. */
export function levelHeights(columns: Columns): number[] {
  const tallest = Math.max(...columns.map((column) => column.length));
  const heights: number[] = [];
  for (let height = 2; height < tallest; height = Math.floor(1.5 * height)) heights.unshift(height);
  return heights;
}

/** One level of carry-save adders, no more of them than it takes. */
export function reduceColumns(columns: Columns, height: number): Columns {
  let carriesIn: Bit[] = [];
  return columns.map((column) => {
    const [waiting, sums, carries] = [[...column], carriesIn, [] as Bit[]];
    for (let excess; (excess = waiting.length + sums.length - height) > 0;) {
      const [x, y, z = constant(1, 0)] = waiting.splice(0, excess > 1 ? 3 : 2);
      const either = x.xor(y);
      sums.push(either.xor(z));
      carries.push(excess > 1 ? mux(either, z, x) : x.and(y));
    }
    carriesIn = carries;
    return [...waiting, ...sums];
  });
}

/**
 * The sum of any number of bits, of which those in `columns[n]` are worth 2^n. It has one bit for each column, so it
 * wraps round. A Dadda tree leaves only one carry chain, a `prefixAdder` of the given `network`.
 */
export function addColumns(
  columns: readonly (readonly Bit[])[],
  options: Pick<PrefixAdderOptions, "network"> = {},
): UInt {
  checkOptions(options, ["network"]);
  if (!Array.isArray(columns) || columns.length === 0 || !columns.every(Array.isArray))
    throw designError(
      "addColumns() needs a list of columns, one for each bit of the sum",
      "Write [[a, b, c], [d], []].",
    );
  for (const [weight, column] of (columns as Columns).entries())
    for (const bit of column) bitOf(bit, `column ${weight} of addColumns()`);
  const pairs = levelHeights(columns).reduce(reduceColumns, columns);
  const row = (at: number): UInt => concat(...pairs.map((column) => column[at] ?? constant(1, 0)).reverse());
  return prefixAdder(row(0), row(1), options).sum;
}
