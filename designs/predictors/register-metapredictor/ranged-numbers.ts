import { type Bit, bitsFor, concat, constant, mux, type UInt } from "latchwork";
import { addColumns } from "latchwork/parts";

export interface Range {
  readonly least: number;
  readonly most: number;
}

/** An integer in just the bits that its range needs. It is two's complement if it can be negative. */
export interface Ranged extends Range {
  readonly bits: UInt;
}

/** A bit that is worth 2^place, or minus that. */
interface Digit {
  readonly bit: Bit;
  readonly place: number;
  readonly isNegative: boolean;
}

/** A number that is not yet added up, so that a whole sum of products needs only one carry chain. */
export interface Term extends Range {
  readonly digits: readonly Digit[];
}

export const signedRange = (width: number): Range => ({ least: -(2 ** (width - 1)), most: 2 ** (width - 1) - 1 });

export const widthOf = ({ least, most }: Range): number =>
  least < 0 ? bitsFor(2 * Math.max(-least, most + 1)) : bitsFor(most + 1);

/** For a caller that knows the true range, which may be narrower than the operands' ranges suggest. */
export const ranged = (bits: UInt, { least, most }: Range): Ranged => ({
  bits: bits.truncate(widthOf({ least, most })),
  least,
  most,
});

/** A constant must not be negative. */
export function term(value: Ranged | number): Term {
  if (typeof value === "number") {
    const places = [...value.toString(2)].reverse().flatMap((digit, place) => (digit === "1" ? [place] : []));
    const digits = places.map((place) => ({ bit: constant(1, 1), place, isNegative: false }));
    return { digits, least: value, most: value };
  }
  const { bits, least, most } = value;
  const digits = bits.bits().map((bit, place) => ({ bit, place, isNegative: least < 0 && place === bits.width - 1 }));
  return { digits, least, most };
}

export function product(first: Ranged, second: Ranged | number): Term {
  const [a, b] = [term(first), term(second)];
  const corners = [a.least, a.most].flatMap((end) => [end * b.least, end * b.most]);
  const digits = a.digits.flatMap((x) =>
    b.digits.map((y) => ({
      bit: x.bit.and(y.bit),
      place: x.place + y.place,
      isNegative: x.isNegative !== y.isNegative,
    })),
  );
  return { digits, least: Math.min(...corners), most: Math.max(...corners) };
}

/** The exact sum, divided by 2^shift and rounded down. */
export function sum(terms: readonly Term[], shift: number = 0): Ranged {
  const end = (which: keyof Range): number =>
    Math.floor(terms.reduce((total, each) => total + each[which], 0) / 2 ** shift);
  const range = { least: end("least"), most: end("most") };
  const width = shift + widthOf(range);
  const digits = terms.flatMap((each) => each.digits).filter(({ place }) => place < width);
  // Minus a bit is its inverse, less 1. All those ones are taken away together.
  const owed = digits.reduce((total, { place, isNegative }) => total + (isNegative ? 1n << BigInt(place) : 0n), 0n);
  const columns = Array.from({ length: width }, (): Bit[] => []);
  for (const { bit, place, isNegative } of [...term(Number(BigInt.asUintN(width, -owed))).digits, ...digits])
    columns[place].push(isNegative ? bit.not() : bit);
  return ranged(addColumns(columns, { network: "brentKung" }).shr(shift), range);
}

/** In two's complement of `width` bits, stopping at either end. */
export function saturated({ bits, least }: Ranged, width: number): UInt {
  const wide = (least < 0 ? bits : bits.extend(bits.width + 1)).asSigned();
  if (wide.width <= width) return wide.extend(width).asUnsigned();
  const [sign, top] = [wide.msb(), wide.slice(wide.width - 1, width - 1)];
  const fits = top.all().or(top.any().not());
  return mux<UInt>(fits, bits.truncate(width), concat(sign, sign.not().repeat(width - 1)));
}
