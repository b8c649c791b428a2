import type { ValueHybridParameters } from "./parameters.js";

type ValueTableSizes = Pick<ValueHybridParameters, "values" | "valueIndexBits" | "valueTagBits" | "valueBits">;

const PATTERN_COUNTER_BITS = 4096 * 4 * 4;

/** An entry has a valid bit, a tag, 4 bits of confidence and its kind's fields. */
export function valueTableBits({ values, valueIndexBits, valueTagBits, valueBits }: ValueTableSizes): number {
  const fields = {
    last: valueBits,
    stride: 2 * valueBits + 1,
    "two-delta": 3 * valueBits,
    "two-level": 4 * valueBits + 8 + 12,
  }[values];
  return 2 ** valueIndexBits * (1 + valueTagBits + 4 + fields) + (values === "two-level" ? PATTERN_COUNTER_BITS : 0);
}
