import { LatchworkError, showHostValue } from "./errors.js";

/** Whole picoseconds, or text with a unit such as `"2.5ns"`. */
export type Time = number | `${number}${"ps" | "ns" | "us" | "ms" | "s"}`;

export const PICOSECONDS: Readonly<Record<string, number>> = { s: 1e12, ms: 1e9, us: 1e6, ns: 1e3, ps: 1 };

/** Decimal text is scaled as integers, so that `0.07ns` is exactly 70. */
export function toPicoseconds(time: number | string): number {
  if (typeof time === "number" && Number.isSafeInteger(time) && time >= 0) return time;
  const match = typeof time === "string" ? /^(?=\.?\d)(\d*)(?:\.(\d*))?\s*([pnuµm]?s)$/.exec(time.trim()) : null;
  if (!match) {
    throw new LatchworkError(
      `${showHostValue(time)} is not a time`,
      /Hz$/i.test(String(time))
        ? "Give the period: 100 MHz is 10ns."
        : "Give it a unit (ps, ns, us, ms or s), as in 2.5ns.",
    );
  }
  const [, whole, fraction = "", unit] = match;
  const scaled = BigInt(whole + fraction) * BigInt(PICOSECONDS[unit.replace("µ", "u")]);
  const divisor = 10n ** BigInt(fraction.length);
  if (scaled % divisor !== 0n) throw new LatchworkError(`${time} is not a whole number of picoseconds`, "Round it.");
  return checkTimeRange(Number(scaled / divisor));
}

export function checkTimeRange(picoseconds: number): number {
  if (Number.isSafeInteger(picoseconds)) return picoseconds;
  throw new LatchworkError("time is exact only up to 9,007 seconds", "Use a shorter period or a shorter run.");
}

export function formatTime(picoseconds: number): string {
  const [unit, size] = Object.entries(PICOSECONDS).find(([, each]) => Math.abs(picoseconds) >= each) ?? ["ps", 1];
  return `${picoseconds / size} ${unit}`;
}
