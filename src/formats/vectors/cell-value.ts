// The values in a table, as people and spreadsheets write them.
import { extend } from "../../netlist/arithmetic.js";
import { LatchworkError, plural, quote } from "../../netlist/errors.js";
import { bitsToInteger, patternToBits, toPattern } from "../../netlist/integers.js";
import { bitsToText, digitsToBits, HIGH, type Logic, textToBits, UNKNOWN } from "../../netlist/logic.js";
import type { Signal } from "../../netlist/netlist.js";

const FORMS = "Write it in decimal, as 0x or 0b, or as x or z.";
/** More digits than any width that a table could sensibly hold, and few enough to convert at once. */
const MOST_DIGITS = 100_000;

function patternBits(digits: string, isHex: boolean, port: Signal, text: string): Logic[] {
  const bits = digitsToBits(digits, isHex ? 4 : 1);
  if (bits.includes(HIGH, port.nets.length))
    throw new LatchworkError(`${text} does not fit in "${port.name}" (${plural(port.nets.length, "bit")})`);
  return extend(bits, port.nets.length, false);
}

/** Drops separators of thousands and a fraction of zero, unless the one could be the other. */
function plainDecimal(text: string, port: Signal, commaIsDecimal: boolean): string {
  const spaced = text.replace(/(?<=\d)[\s'’_](?=\d)/g, "");
  if (/^[+-]?\d+([.,]\d+)?e[+-]?\d+$/.test(spaced)) {
    throw new LatchworkError(
      `${quote(text.toUpperCase())} for "${port.name}" has been rounded by a spreadsheet, and its digits are lost`,
      "Format the column as text, or write it as 0x..., and enter it again.",
    );
  }
  const isGrouped =
    /^[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})+$/.test(spaced) ||
    (!commaIsDecimal && /^[+-]?[1-9]\d{0,2},\d{3}$/.test(spaced));
  if (isGrouped) return spaced.replace(/[.,]/g, "");
  if (/^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(spaced))
    throw new LatchworkError(
      `${quote(text)} for "${port.name}" could be thousands or a fraction`,
      "Write it without the separator.",
    );
  return spaced.replace(/[.,]0+$/, "");
}

/** An expected value may be left empty, or be `-`, for one that does not matter. */
export function parseCell(cell: string, port: Signal, commaIsDecimal: boolean): Logic[] {
  const width = port.nets.length;
  const label =
    port.labels &&
    Object.keys(port.labels).find(
      (each) => each === cell || (each.toLowerCase() === cell.toLowerCase() && !Object.hasOwn(port.labels!, cell)),
    );
  if (label) return patternToBits(BigInt(port.labels[label]), width);
  // A spreadsheet keeps a number as text if it has an apostrophe before it, or is written ="123".
  const text = cell
    .toLowerCase()
    .replace(/^'|^="(.*)"$/, "$1")
    .replace("\u2212", "-");
  if (text === "" && port.role === "input") throw new LatchworkError(`this row has no value for "${port.name}"`, FORMS);
  if (text === "" || (text === "-" && port.role !== "input")) return port.nets.map(() => UNKNOWN);
  if (text === "x" || text === "z") return textToBits(text.repeat(width));
  const [, base, digits] = /^0(x)([\da-fxz_]+)$/.exec(text) ?? /^0(b)([01xz_]+)$/.exec(text) ?? [];
  if (digits?.replaceAll("_", "")) return patternBits(digits.replaceAll("_", ""), base === "x", port, cell);
  const decimal =
    text === "true"
      ? "1"
      : text === "false"
        ? "0"
        : /^[+-]?\d+$/.test(text)
          ? text
          : plainDecimal(text, port, commaIsDecimal);
  if (!/^[+-]?\d+$/.test(decimal) || decimal.length > MOST_DIGITS) {
    throw new LatchworkError(
      `${quote(cell)} is not a value for "${port.name}"`,
      port.labels ? `${FORMS} Its members are ${Object.keys(port.labels).join(", ")}.` : FORMS,
    );
  }
  return patternToBits(toPattern(BigInt(decimal), width, port.signed === true, `"${port.name}"`), width);
}

/** Decimal; `x` or `z` if every bit is that; otherwise binary. */
export function formatCell(bits: ArrayLike<Logic>, port: Signal): string {
  const list = Array.from(bits);
  if (list.every((bit) => bit <= HIGH)) return String(bitsToInteger(list, port.signed));
  return list.every((bit) => bit === list[0]) ? bitsToText([list[0]]) : `0b${bitsToText(list)}`;
}

/** A heading that stays text: quoted where need be, and never taken for a formula. */
export function formatHeading(name: string): string {
  const inert = /^[=+\-@']/.test(name) ? `'${name}` : name;
  return /[",;\t\r\n#]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
