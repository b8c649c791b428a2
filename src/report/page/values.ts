import type { SignalData } from "../data.js";

export const RADIXES = ["hex", "unsigned", "signed", "binary", "name"] as const;
export type Radix = (typeof RADIXES)[number];

export function usualRadix({ nets, signed, labels }: Pick<SignalData, "nets" | "signed" | "labels">): Radix {
  return labels ? "name" : signed ? "signed" : nets.length > 8 ? "hex" : "unsigned";
}

/** As in Verilog, a digit is a capital X or Z if only some of its bits are. */
function unknownDigit(bits: string): string {
  const letter = bits.includes("x") ? "x" : "z";
  return bits === letter.repeat(bits.length) ? letter : letter.toUpperCase();
}

function hexDigits(bits: string): string {
  const digits = bits.match(/.{1,4}?(?=(.{4})*$)/g) ?? [];
  return digits.map((digit) => (/[xz]/.test(digit) ? unknownDigit(digit) : parseInt(digit, 2).toString(16))).join("");
}

/** `bits` has the most significant first. */
export function formatValue(bits: string, radix: Radix, labels: SignalData["labels"] = {}): string {
  if (radix === "binary") return bits.length === 1 ? bits : `0b${bits}`;
  if (/^(x+|z+)$/.test(bits)) return bits[0];
  if (radix === "hex") return `0x${hexDigits(bits).replace(/^0+(?=.)/, "")}`;
  if (/[xz]/.test(bits)) return unknownDigit(bits);
  const value = BigInt(`0b${bits}`);
  const label = radix === "name" ? Object.keys(labels).find((name) => labels[name] === Number(value)) : undefined;
  return label ?? String(radix === "signed" ? BigInt.asIntN(bits.length, value) : value);
}
