import type { Bit, UInt } from "../dsl/bits.js";
import { checkOptions, designError } from "../dsl/caller.js";
import { cell } from "../dsl/cells.js";
import { currentClock } from "../dsl/domains.js";
import type { CellDelay } from "../dsl/timing-options.js";
import { feedback } from "../dsl/wires.js";

/** The options of `earleLatch`. */
export interface EarleLatchOptions {
  /** It is open while this is high. The default is the clock. */
  readonly enable?: Bit;
  /** The default is the exact inverse, with no delay. */
  readonly enableNot?: Bit;
  /** Of each gate, in place of the delay model's. */
  readonly delay?: CellDelay;
}

/**
 * A latch of two levels of gates: Q = C.D + Cbar.Q + D.Q. In place of D it takes a sum of products, as a list of lists,
 * at no cost in depth. It needs the event engine.
 */
export function earleLatch<W extends number>(
  name: string,
  data: UInt<W> | readonly (readonly UInt<W>[])[],
  options: EarleLatchOptions = {},
): UInt<W> {
  checkOptions(options, ["enable", "enableNot", "delay"]);
  const products = (Array.isArray(data) ? data : [[data]]) as readonly (readonly UInt<W>[])[];
  if (products.length === 0 || !products.every((product) => Array.isArray(product) && product.length > 0))
    throw designError(`latch "${name}" takes a value, or a sum of products such as [[a, b], [c]]`);
  const { enable = currentClock(), enableNot = cell.not(enable, { delay: 0 }), delay } = options;
  const { width } = products[0][0];
  const [open, shut] = [enable, enableNot].map((clock) => clock.repeat(width) as UInt<W>);
  const stored = feedback(name, width);
  const terms = products.flatMap((product) => [
    cell.and(open, ...product, { delay }),
    cell.and(stored, ...product, { delay }),
  ]);
  stored.assign(cell.or(cell.and(shut, stored, { delay }), ...terms, { delay }));
  return stored;
}
