/** A wire's value: 0, 1, X (unknown) or Z (undriven). */
export type Logic = number;
export const LOW = 0;
export const HIGH = 1;
export const UNKNOWN = 2;
export const FLOATING = 3;
export const LOGIC_LETTERS = "01xz";

/** Bits, which are held least significant first, as people write them: `"10xz"`. */
export function bitsToText(bits: ArrayLike<Logic>): string {
  return Array.from(bits, (bit) => LOGIC_LETTERS[bit])
    .reverse()
    .join("");
}

export function textToBits(text: string): Logic[] {
  return Array.from(text, (letter) => LOGIC_LETTERS.indexOf(letter)).reverse();
}

/** Binary, octal or hexadecimal digits in lower case, each `digitWidth` bits wide. An x or a z fills its whole digit. */
export function digitsToBits(digits: string, digitWidth: number): Logic[] {
  return Array.from({ length: digits.length * digitWidth }, (_, bit) => {
    const digit = digits[digits.length - 1 - Math.floor(bit / digitWidth)];
    return digit === "x" ? UNKNOWN : digit === "z" ? FLOATING : (parseInt(digit, 16) >> (bit % digitWidth)) & 1;
  });
}

/** A net's index. The first four nets are constants, each numbered as the value that it carries. */
export type Net = number;
export const CONSTANT_NETS = 4;
export const NO_NET = -1;

/** The operations in which cell behaviour is written, so that one definition serves values and expressions alike. */
export interface Algebra<T> {
  readonly zero: T;
  readonly one: T;
  not(a: T): T;
  and(a: T, b: T): T;
  or(a: T, b: T): T;
  xor(a: T, b: T): T;
  mux(select: T, whenOne: T, whenZero: T): T;
  /** A tri-state driver's output. */
  drive(enable: T, data: T): T;
  /** Two drivers on one wire. */
  resolve(a: T, b: T): T;
}

/** No more pessimistic than Verilog: 0 AND X is 0, and an unknown select between equal inputs gives that input. */
export const fourValued: Algebra<Logic> = {
  zero: LOW,
  one: HIGH,
  not: (a) => (a > HIGH ? UNKNOWN : a ^ 1),
  and: (a, b) => (a === LOW || b === LOW ? LOW : a === HIGH && b === HIGH ? HIGH : UNKNOWN),
  or: (a, b) => (a === HIGH || b === HIGH ? HIGH : a === LOW && b === LOW ? LOW : UNKNOWN),
  xor: (a, b) => (a > HIGH || b > HIGH ? UNKNOWN : a ^ b),
  mux: (select, whenOne, whenZero) =>
    select === HIGH ? whenOne : select === LOW ? whenZero : whenOne === whenZero ? whenOne : UNKNOWN,
  drive: (enable, data) => (enable === LOW ? FLOATING : enable === HIGH && data <= HIGH ? data : UNKNOWN),
  resolve: (a, b) => (a === FLOATING ? b : b === FLOATING || a === b ? a : UNKNOWN),
};
