import { arraySelectBits, type CachedParameters, hasLocalHistory } from "./parameters.js";

/** The paper gives a table of costs but no formula. These two are fitted to it, and are not the widths of fields. */
const [BTC_ENTRY_BITS, CACHE_ENTRY_BITS] = [56, 34];

export function storageBits(parameters: CachedParameters): number {
  const { scheme, btbBits, cacheBits, historyBits } = parameters;
  const btc = 2 ** btbBits * (BTC_ENTRY_BITS + (hasLocalHistory(parameters) ? historyBits : 0));
  if (scheme === "btc") return btc;
  if (scheme === "global" || scheme === "local")
    return btc + 2 ** cacheBits * (CACHE_ENTRY_BITS - cacheBits + historyBits);
  return btc + 2 * 2 ** (historyBits + arraySelectBits(parameters));
}
