import { type Bit, concat, constant, mux, type UInt } from "latchwork";
import { addOrSubtract, delayed, encodeOneHot, firstHigh } from "latchwork/parts";
import { exponentBitsOf } from "../parameters.js";

/** The registers that end a stage: one for each field. */
function stage<Fields extends Record<string, UInt>>(name: string, fields: Fields): Fields {
  return Object.fromEntries(
    Object.entries(fields).map(([field, value]) => [field, delayed(`${name}_${field}`, value)]),
  ) as Fields;
}

/** Six stages: compare the exponents, order the operands, align, add, count the leading zeros, and normalise. */
export function floatAdd(a: UInt, b: UInt, subtracts: Bit): UInt {
  const exponentBits = exponentBitsOf(a.width);
  const digits = a.width - 1 - exponentBits;
  const exponentOf = (word: UInt): UInt => word.slice(a.width - 2, digits);

  const compared = stage("compare", {
    a,
    b: concat(b.msb().xor(subtracts), b.truncate(b.width - 1)),
    gap: exponentOf(a).subWide(exponentOf(b)).asUnsigned(),
  });

  const swaps = compared.gap.msb();
  const [large, small] = [mux(swaps, compared.b, compared.a), mux(swaps, compared.a, compared.b)];
  const ordered = stage("order", {
    large,
    small: small.truncate(digits),
    differ: compared.a.msb().xor(compared.b.msb()),
    distance: mux(swaps, compared.gap.neg(), compared.gap).truncate(exponentBits),
  });

  const aligned = stage("align", {
    large: ordered.large,
    small: ordered.small.shr(ordered.distance),
    differ: ordered.differ,
  });

  const { sum, carry } = addOrSubtract(aligned.large.truncate(digits), aligned.small, aligned.differ);
  const added = stage("add", {
    sum,
    carries: carry.and(aligned.differ.not()),
    borrows: carry.not().and(aligned.differ),
    sign: aligned.large.msb(),
    exponent: exponentOf(aligned.large),
  });

  const magnitude = concat(added.carries, mux(added.borrows, added.sum.neg(), added.sum));
  const counted = stage("count", {
    magnitude,
    zeros: encodeOneHot(firstHigh(magnitude.reverse().bits())),
    sign: added.sign.xor(added.borrows),
    exponent: added.exponent,
  });

  // A sum that carried has no leading zero, and its exponent rises by one.
  const room = Math.max(exponentBits + 1, counted.zeros.width) + 1;
  const exponent = counted.exponent.extend(room).add(1).sub(counted.zeros.extend(room));
  const coefficient = counted.magnitude.shl(counted.zeros).slice(digits, 1);
  const vanishes = exponent.msb().or(counted.magnitude.eq(0));
  const largest = constant(a.width - 1, 0).not();
  const size = mux(exponent.bit(exponentBits), largest, concat(exponent.truncate(exponentBits), coefficient));
  return delayed("normalise", mux(vanishes, 0, concat(counted.sign, size)));
}
