import type { UInt } from "../dsl/bits.js";
import { checkOptions, designError } from "../dsl/caller.js";
import { cast, concat, constant, shapeOf } from "../dsl/combine.js";
import { currentModule } from "../dsl/module-build.js";
import { register } from "../dsl/registers.js";
import { assignValue, type Source, type Value } from "../dsl/value.js";
import { showHostValue } from "../netlist/errors.js";

/**
 * Brings `value` from another clock, or from none, onto the clock in force, through the registers `name1`, `name2` and so
 * on. Its bits may arrive in different cycles, so only one of them may change at a time, as in a Gray code. It runs in every cycle, even inside `when`.
 */
export function synchronize<V extends Value>(
  name: string,
  value: V,
  options: {
    /** The number of registers, and so of cycles. The default and the least is 2. */
    readonly stages?: number;
    /** What every stage holds during reset. The default is zeros, or zeros at power-up in a module without a reset. */
    readonly reset?: NoInfer<Source<V>>;
  } = {},
): V {
  checkOptions(options, ["stages", "reset"]);
  const shape = shapeOf(value);
  const { stages = 2, reset = cast(shape, constant(concat<Value[]>(value).width, 0)) } = options;
  if (!Number.isInteger(stages) || stages < 2)
    throw designError(
      `synchronize() needs a whole number of stages from 2 up, not ${showHostValue(stages)}`,
      "The first may be metastable, and the rest give it time to settle.",
    );
  const module = currentModule();
  const start =
    options.reset === undefined && module.clocking.optionalReset() === undefined ? { initial: reset } : { reset };
  // A condition would become the stages' enable, and leave them with a stale value.
  module.unconditionally(() => {
    for (let stage = 1; stage <= stages; stage++) {
      // With no window to miss, the first stage takes the old value or the new. Timing knows it by the same mark.
      const stored = register(`${name}${stage}`, shape, { ...start, ...(stage === 1 && { setup: 0, hold: 0 }) });
      assignValue(stored, value);
      value = stored;
    }
  });
  return value;
}

/** The reflected Gray code of a number: counting up or down changes one bit of it, even as the count wraps. */
export function toGray<W extends number>(value: UInt<W>): UInt<W> {
  return value.xor(value.shr(1));
}

/** The number that has this reflected Gray code. */
export function fromGray<W extends number>(code: UInt<W>): UInt<W> {
  // Each bit is the parity of the code from there up, and each step doubles the bits that are counted.
  let value = code;
  for (let span = 1; span < code.width; span *= 2) value = value.xor(value.shr(span));
  return value;
}
