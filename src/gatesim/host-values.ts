// Between a signal's bits and the values that tests write and read.
import { LatchworkError } from "../netlist/errors.js";
import { bitsToInteger, type Integer, patternToBits, toPattern } from "../netlist/integers.js";
import { bitsToText, HIGH, type Logic, textToBits } from "../netlist/logic.js";
import type { Signal } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";

/** A value as a test writes it: a number, a boolean, a member's name, `"x"`, `"z"`, or bits such as `"0b10xz"`. */
export type HostValue = Integer | boolean | string;

type Typed = Pick<Signal, "signed" | "labels">;

/** None is X or Z. */
export const areKnown = (bits: readonly Logic[] | Uint8Array): boolean => bits.every((bit) => bit <= HIGH);

/** The pattern of a value that has no unknown bits. */
export function hostPattern(value: unknown, width: number, { signed = false, labels }: Typed, subject: string): bigint {
  if (typeof value === "string" && value.length === width + 2 && /^0b[01]+$/.test(value)) return BigInt(value);
  if (typeof value === "string" && labels) {
    if (Object.hasOwn(labels, value)) return BigInt(labels[value]);
    throw new LatchworkError(
      `${subject} has no member "${value}"`,
      suggestNames(value, Object.keys(labels), "members"),
    );
  }
  return toPattern(
    typeof value === "boolean" ? Number(value) : value,
    width,
    signed && typeof value !== "boolean",
    subject,
  );
}

export function hostBits(value: unknown, width: number, type: Typed, subject: string): Logic[] {
  const match =
    typeof value === "string" && !(type.labels && Object.hasOwn(type.labels, value))
      ? /^(?:([xz])|0b([01xz_]+))$/.exec(value.toLowerCase())
      : null;
  if (!match) return patternToBits(hostPattern(value, width, type, subject), width);
  const letters = match[1]?.repeat(width) ?? match[2].replaceAll("_", "");
  if (letters.length !== width)
    throw new LatchworkError(`${subject} has ${width} bits, but "${match[0]}" has ${letters.length}`);
  return textToBits(letters);
}

export function labelOf({ labels }: Typed, code: bigint): string | undefined {
  return labels && Object.keys(labels).find((label) => BigInt(labels[label]) === code);
}

/** Values of one signal, all in the same form: as members, as numbers or, if any has an X or a Z, as bits. */
export function showAlike(signal: Signal, values: readonly (readonly Logic[])[]): string[] {
  if (!values.every(areKnown)) return values.map((bits) => `0b${bitsToText(bits)}`);
  const numbers = values.map((bits) => bitsToInteger(bits, signal.signed));
  return numbers.map((number) => labelOf(signal, number) ?? `${number}`);
}
