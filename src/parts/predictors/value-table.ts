import type { Bit, UInt } from "../../dsl/bits.js";
import { checkChoice, checkOptions } from "../../dsl/caller.js";
import { mux } from "../../dsl/combine.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { twoLevel } from "./value-patterns.js";
import { CONFIDENCE_BITS, type ValueScheme, type ValueSizes } from "./value-scheme.js";
import { lastValue, stride, twoDelta } from "./value-steps.js";

export interface ValueTableOptions extends ValueSizes {
  readonly kind: "last" | "stride" | "two-delta" | "two-level";
}

const SCHEMES: Readonly<Record<ValueTableOptions["kind"], ValueScheme>> = {
  last: lastValue,
  stride,
  "two-delta": twoDelta,
  "two-level": twoLevel,
};

/**
 * A direct-mapped value predictor, empty at power-up. `predicted` and `confidence` follow `key`, and are 0 after a miss. While
 * `train` is high, the clock edge trains that entry on `value`.
 */
export function ValueTable(
  options: ValueTableOptions,
): ModuleOf<{ key: UInt; train: Bit; value: UInt }, { predicted: UInt; confidence: UInt<4> }> {
  checkOptions(options, ["kind", "indexBits", "tagBits", "valueBits"]);
  const { kind, indexBits, tagBits, valueBits } = options;
  checkChoice("a value table's kind", String(kind), Object.keys(SCHEMES));
  const ports = {
    ...{ key: input(indexBits + tagBits), train: input(1), value: input(valueBits) },
    ...{ predicted: output(valueBits), confidence: output(CONFIDENCE_BITS) },
  };
  return defineModule("ValueTable", ports, (io) => {
    const { hit, guess, confidence } = SCHEMES[kind](io, options);
    io.predicted.assign(mux(hit, guess, 0));
    io.confidence.assign(mux(hit, confidence, 0));
  });
}
