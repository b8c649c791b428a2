const EXPONENTS: Readonly<Record<string, number>> = { f: -15, p: -12, n: -9, u: -6, m: -3, "": 0, k: 3 };

/** We count in picoseconds, femtofarads and kilohms, so that a resistance times a capacitance is a time. */
const OUR_EXPONENTS = { s: -12, f: -15, ohm: 3 } as const;

/** How many of our units there are in text such as `10ps`, `1.0 pF` or `kohm`; nothing if it is not such a unit. */
export function unitSize(text: string, base: keyof typeof OUR_EXPONENTS): number | undefined {
  const match = new RegExp(`^(\\d+\\.?\\d*(?:e[+-]?\\d+)?)?\\s*([fpnumk]?)${base}$`).exec(text.trim().toLowerCase());
  const size = match ? Number(match[1] ?? 1) * 10 ** (EXPONENTS[match[2]] - OUR_EXPONENTS[base]) : 0;
  return size > 0 ? size : undefined;
}
