import type { UInt } from "../dsl/bits.js";
import { checkOptions, designError } from "../dsl/caller.js";
import { concat } from "../dsl/combine.js";
import { showHostValue } from "../netlist/errors.js";
import { addColumns, type Columns, levelHeights, reduceColumns } from "./column-adder.js";
import { delayed } from "./delayed.js";

/** The options of `pipelinedMultiplier`. */
export interface MultiplierOptions {
  /** The ranks of registers, and so the cycles until the product appears. */
  readonly latency: number;
  /** How many of the product's low bits to make. The default is all. */
  readonly width?: number;
}

function partialProducts(a: UInt, b: UInt, width: number): Columns {
  const [aBits, bBits] = [a.bits(), b.bits()];
  return Array.from({ length: width }, (_, weight) =>
    aBits.flatMap((bit, at) => (weight - at in bBits ? [bit.and(bBits[weight - at])] : [])),
  );
}

/** Rows would need registers for their zeros; columns do not. */
function registered(name: string, columns: Columns): Columns {
  const stored = delayed(name, concat(...columns.flat().reverse())).bits();
  return columns.map((column) => stored.splice(0, column.length));
}

/**
 * The unsigned product, `latency` cycles later; it takes new factors in every cycle. The registers, `name1` and so on, are
 * spread evenly through a Dadda tree. The last stands before the adder that ends it.
 */
export function pipelinedMultiplier(name: string, a: UInt, b: UInt, options: MultiplierOptions): UInt {
  checkOptions(options, ["latency", "width"]);
  const { latency, width = a.width + b.width } = options;
  if (!Number.isInteger(latency) || latency < 0)
    throw designError(`a multiplier's latency cannot be ${showHostValue(latency)}`, "Use a whole number from 0 up.");
  if (!Number.isInteger(width) || width < 1 || width > a.width + b.width)
    throw designError(`this product cannot have ${showHostValue(width)} bits`, `Use 1 to ${a.width + b.width}.`);
  let columns = partialProducts(a, b, width);
  const heights = levelHeights(columns);
  for (let level = 0, rank = 1; level <= heights.length; level++) {
    if (level > 0) columns = reduceColumns(columns, heights[level - 1]);
    for (; rank <= latency && Math.round((rank * heights.length) / latency) === level; rank++)
      columns = registered(`${name}${rank}`, columns);
  }
  return addColumns(columns);
}
