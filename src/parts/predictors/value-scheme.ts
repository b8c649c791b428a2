import type { Bit, UInt } from "../../dsl/bits.js";
import { instance } from "../../dsl/instance.js";
import type { Shape } from "../../dsl/shape.js";
import type { Value } from "../../dsl/value.js";
import { TaggedTable } from "./tagged-table.js";

export const CONFIDENCE_BITS = 4;

export interface ValueSizes {
  /** There are 2^indexBits entries, picked by the key's low bits. */
  readonly indexBits: number;
  /** The rest of the key. With 0, an entry has only its valid bit. */
  readonly tagBits: number;
  readonly valueBits: number;
}

export interface ValueRequest {
  readonly key: UInt;
  readonly train: Bit;
  readonly value: UInt;
}

/** `guess` and `confidence` mean nothing unless `hit` is high. */
export interface ValueGuess {
  readonly hit: Bit;
  readonly guess: UInt;
  readonly confidence: UInt<typeof CONFIDENCE_BITS>;
}

/** Builds the insides of one kind of value table. */
export type ValueScheme = (request: ValueRequest, sizes: ValueSizes) => ValueGuess;

/** Places a scheme's entries. `next` is left for it to assign. */
export function placeEntries<V extends Value>(
  { key, train }: ValueRequest,
  { indexBits, tagBits }: ValueSizes,
  data: Shape<V>,
): { readonly hit: Bit; readonly data: V; readonly next: V } {
  return instance("entries", TaggedTable({ setBits: indexBits, tagBits, data }), { key, write: train });
}
