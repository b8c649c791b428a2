import { LatchworkError } from "../netlist/errors.js";

const BITS: Readonly<Record<string, number>> = {
  bit: 1,
  bits: 1,
  b: 8,
  kb: 2 ** 13,
  kib: 2 ** 13,
  mb: 2 ** 23,
  mib: 2 ** 23,
};

function parseSize(text: string): number {
  const [, number, unit = ""] = /^\s*(\d+\.?\d*)\s*([a-z]+)\s*$/i.exec(text) ?? [];
  // A small b could be bits or bytes.
  const bits = /^[kmKM]?i?b$/.test(unit) ? NaN : Number(number) * BITS[unit.toLowerCase()];
  if (Number.isSafeInteger(bits) && bits > 0) return bits;
  throw new LatchworkError(`"${text}" is not a size`, "Write it as 2048bits, 256B, 1.5KB or 1MB; a KB is 8,192 bits.");
}

/** Budgets in bits, rising, from a list such as `256B,1KB..8KB`. A range doubles. */
export function parseSizes(text: string): number[] {
  const sizes = text.split(",").flatMap((item) => {
    const [first, last = first, extra] = item.split("..").map(parseSize);
    if (last < first || extra) throw new LatchworkError(`"${item}" is not a range of sizes`, "Write it as 1KB..64KB.");
    return Array.from({ length: Math.floor(Math.log2(last / first)) + 1 }, (_, step) => first * 2 ** step);
  });
  return [...new Set(sizes)].sort((a, b) => a - b);
}

export function formatSize(bits: number): string {
  const unit = (["MB", "KB", "B"] as const).find((name) => bits >= BITS[name.toLowerCase()]);
  return unit
    ? `${Number((bits / BITS[unit.toLowerCase()]).toFixed(2))} ${unit}`
    : `${bits} bit${bits === 1 ? "" : "s"}`;
}
