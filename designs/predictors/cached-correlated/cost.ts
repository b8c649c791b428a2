import type { CachedParameters } from "./parameters.js";

/** The paper gives a table of costs but no formula. These two are fitted to it, and are not the widths of fields. */
const [BTC_ENTRY_BITS, CACHE_ENTRY_BITS] = [56, 34];

export const hasLocalHistory = ({ scheme }: CachedParameters): boolean => scheme === "local" || scheme.startsWith("PA");

/** How many low bits of the address pick one of a baseline's arrays. */
export function arraySelectBits({ scheme, arrayBits, btcBits }: CachedParameters): number {
  if (scheme.endsWith("Ap")) return btcBits;
  return scheme.endsWith("As") ? arrayBits : 0;
}

export function storageBitsOf(parameters: CachedParameters): number {
  const { scheme, btcBits, cacheBits, historyBits } = parameters;
  const btc = 2 ** btcBits * (BTC_ENTRY_BITS + (hasLocalHistory(parameters) ? historyBits : 0));
  if (scheme === "btc") return btc;
  if (scheme === "global" || scheme === "local")
    return btc + 2 ** cacheBits * (CACHE_ENTRY_BITS - cacheBits + historyBits);
  return btc + 2 * 2 ** (historyBits + arraySelectBits(parameters));
}
