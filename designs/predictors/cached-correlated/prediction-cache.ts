import { type Bit, concat, instance, type UInt, unsigned } from "latchwork";
import { counterAfter, TaggedTable, type TaggedTableOptions, TwoPortTaggedTable } from "latchwork/parts";
import type { CachedParameters } from "./parameters.js";

export const WAYS = 4;
export const WAY_BITS = 2;

export interface Access {
  readonly valid: Bit;
  readonly pc: UInt;
  readonly history: UInt;
  readonly taken: Bit;
}

interface CachedPrediction {
  readonly hit: Bit;
  readonly prediction: Bit;
}

/** The tag above the set. The address's low bits are left out of the tag, since the set and the history give them. */
function keyOf(pc: UInt, history: UInt, setBits: number): UInt {
  const chunks = Array.from({ length: Math.ceil(history.width / setBits) }, (_, chunk): UInt => {
    const low = chunk * setBits;
    return history.slice(Math.min(low + setBits, history.width) - 1, low).extend(setBits);
  });
  const folded = chunks.reduce((sum, chunk) => sum.xor(chunk));
  return concat(pc.slice(pc.width - 1, setBits), history, folded.xor(pc.truncate(setBits)));
}

/**
 * Places the cache of counters, which trains on every access. It answers for that access or, given `nextHistory`, for the same
 * branch's next one.
 */
export function predictionCache(
  { cacheBits }: CachedParameters,
  { valid, pc, history, taken }: Access,
  nextHistory?: UInt,
): CachedPrediction {
  const setBits = cacheBits - WAY_BITS;
  const key = keyOf(pc, history, setBits);
  const options: TaggedTableOptions<UInt> = { setBits, tagBits: key.width - setBits, ways: WAYS, data: unsigned(2) };
  if (!nextHistory) {
    const { hit, data, next } = instance("cache", TaggedTable(options), { key, write: valid });
    next.assign(counterAfter(hit, data, taken));
    return { hit, prediction: data.msb() };
  }
  const laterKey = keyOf(pc, nextHistory, setBits);
  const cache = instance("cache", TwoPortTaggedTable(options), { key, write: valid, laterKey });
  cache.next.assign(counterAfter(cache.hit, cache.data, taken));
  return { hit: cache.laterHit, prediction: cache.laterData.msb() };
}
