import type { Bit } from "../dsl/bits.js";
import { checkOptions, designError } from "../dsl/caller.js";
import { cast, concat, constant, shapeOf } from "../dsl/combine.js";
import { register } from "../dsl/registers.js";
import { assignValue, type Value } from "../dsl/value.js";
import { showHostValue } from "../netlist/errors.js";

/**
 * `value`, some cycles later. Its registers are called `name1`, `name2` and so on, or `name` if there is only one. They
 * reset to zeros, and all hold while `enable` is low.
 */
export function delayed<V extends Value>(
  name: string,
  value: V,
  cycles: number = 1,
  options: {
    /** By default the registers move in every cycle. */
    readonly enable?: Bit;
  } = {},
): V {
  checkOptions(options, ["enable"]);
  if (!Number.isInteger(cycles) || cycles < 0)
    throw designError(`delayed() needs a whole number of cycles from 0 up, not ${showHostValue(cycles)}`);
  const shape = shapeOf(value);
  const reset = cast(shape, constant(concat<Value[]>(value).width, 0));
  for (let cycle = 1; cycle <= cycles; cycle++) {
    const stored = register(cycles === 1 ? name : `${name}${cycle}`, shape, { ...options, reset });
    assignValue(stored, value);
    value = stored;
  }
  return value;
}
