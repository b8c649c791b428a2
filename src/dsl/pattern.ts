import { type Gates, letteredOperands } from "../netlist/gates.js";
import { HIGH, LOW, type Net } from "../netlist/logic.js";
import { designError } from "./caller.js";

/** What each bit must be, least significant first; `undefined` matches either value. */
export type Pattern = readonly (Net | undefined)[];

/** Reads text such as `"10??_0110"`, most significant bit first. */
export function parsePattern(text: string, width: number): Pattern {
  const digits = [...String(text).replace(/[_ ]/g, "")].reverse();
  if (digits.length !== width || digits.some((digit) => !"01?".includes(digit))) {
    throw designError(
      `"${text}" is not a pattern of ${width} bits`,
      "Write one 0, 1 or ? for each bit; _ and spaces are ignored.",
    );
  }
  return digits.map((digit) => (digit === "?" ? undefined : digit === "1" ? HIGH : LOW));
}

export function matchPattern(gates: Gates, nets: readonly Net[], pattern: Pattern): Net {
  const cared = nets.filter((_, bit) => pattern[bit] !== undefined);
  const wanted = pattern.filter((bit) => bit !== undefined);
  return gates.operator("eq", letteredOperands(cared, wanted), gates.equal(cared, wanted));
}

/** Whether every value that matches `inner` also matches `outer`. */
export function covers(outer: Pattern, inner: Pattern): boolean {
  return outer.every((bit, index) => bit === undefined || bit === inner[index]);
}

export function overlap(a: Pattern, b: Pattern): boolean {
  return a.every((bit, index) => bit === undefined || b[index] === undefined || bit === b[index]);
}

export function countMatches(pattern: Pattern): bigint {
  return 1n << BigInt(pattern.filter((bit) => bit === undefined).length);
}
