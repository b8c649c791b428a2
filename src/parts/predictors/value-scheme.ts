import type { Bit, UInt } from "../../dsl/bits.js";
import { instance } from "../../dsl/instance.js";
import type { Shape } from "../../dsl/shape.js";
import type { Value } from "../../dsl/value.js";
import { TaggedTable } from "./tagged-table.js";

export const CONFIDENCE_BITS = 4;

interface ValueSizes {
  readonly indexBits: number;
  readonly tagBits: number;
  readonly valueBits: number;
  readonly hasConfidence: boolean;
}

interface ValueRequest {
  readonly key: UInt;
  readonly train: Bit;
  readonly value: UInt;
}

/** `guess` and `confidence` mean nothing unless `hit` is high. */
interface ValueGuess {
  readonly hit: Bit;
  readonly guess: UInt;
  readonly confidence: UInt<typeof CONFIDENCE_BITS>;
}

/** Builds the insides of one kind of value table. */
export type ValueScheme = (request: ValueRequest, sizes: ValueSizes) => ValueGuess;

/** `next` is left for the scheme to assign. */
export interface Entry<V extends Value> {
  readonly hit: Bit;
  readonly data: V;
  readonly next: V;
}

export function placeEntries<V extends Value>(
  { key, train }: ValueRequest,
  { indexBits, tagBits }: ValueSizes,
  data: Shape<V>,
): Entry<V> {
  return instance("entries", TaggedTable({ setBits: indexBits, tagBits, data }), { key, write: train });
}
