import type { Bit, UInt } from "../../dsl/bits.js";
import { checkChoice, checkOptions } from "../../dsl/caller.js";
import { mux } from "../../dsl/combine.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { twoLevel } from "./value-patterns.js";
import { CONFIDENCE_BITS, type ValueScheme } from "./value-scheme.js";
import { lastValue, stride, twoDelta } from "./value-steps.js";

/** The form of a value predictor. */
export interface ValueTableOptions {
  /** It guesses the last value, that plus a steady step, that plus the last step that came twice, or one of four by their pattern. */
  readonly kind: "last" | "stride" | "two-delta" | "two-level";
  /** The low bits of a key pick one of 2^indexBits entries. */
  readonly indexBits: number;
  /** The bits above those that are compared. The default is all the rest of 32; with 0, any valid entry matches. */
  readonly tagBits?: number;
  /** Values wrap at this width. The default is 32, which is a model's most. */
  readonly valueBits?: number;
  /** With false the confidence is always 0, and costs no gates. The default is true. */
  readonly hasConfidence?: boolean;
}

const SCHEMES: Readonly<Record<ValueTableOptions["kind"], ValueScheme>> = {
  last: lastValue,
  stride,
  "two-delta": twoDelta,
  "two-level": twoLevel,
};

/** Checks the names of the options and the kind, for the part or its model, and fills in the rest. */
export function valueTableDefaults(options: ValueTableOptions): Required<ValueTableOptions> {
  checkOptions(options, ["kind", "indexBits", "tagBits", "valueBits", "hasConfidence"]);
  const { kind, indexBits, tagBits = 32 - indexBits, valueBits = 32, hasConfidence = true } = options;
  checkChoice("a value table's kind", String(kind), Object.keys(SCHEMES));
  return { kind, indexBits, tagBits, valueBits, hasConfidence };
}

/**
 * A direct-mapped value predictor, empty at power-up. `predicted` and `confidence` follow `key`, and are 0 after a miss. While
 * `train` is high, the clock edge trains that entry on `value`.
 */
export function ValueTable(
  options: ValueTableOptions,
): ModuleOf<{ key: UInt; train: Bit; value: UInt }, { predicted: UInt; confidence: UInt<4> }> {
  const sizes = valueTableDefaults(options);
  const { kind, indexBits, tagBits, valueBits, hasConfidence } = sizes;
  const ports = {
    ...{ key: input(indexBits + tagBits), train: input(1), value: input(valueBits) },
    ...{ predicted: output(valueBits), confidence: output(CONFIDENCE_BITS) },
  };
  return defineModule("ValueTable", ports, (io) => {
    const { hit, guess, confidence } = SCHEMES[kind](io, sizes);
    io.predicted.assign(mux(hit, guess, 0));
    io.confidence.assign(hasConfidence ? mux(hit, confidence, 0) : 0);
  });
}
