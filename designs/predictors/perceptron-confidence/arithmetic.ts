import { bitsFor, concat, constant, mux, type UInt } from "latchwork";
import { addColumns } from "latchwork/parts";

/** The total of some unsigned terms, in `width` bits. */
export const sumOf = (terms: readonly UInt[], width: number): UInt =>
  addColumns(
    Array.from({ length: width }, (_, place) => terms.flatMap((term) => (place < term.width ? [term.bit(place)] : []))),
  );

function remainderOfOdd(value: UInt, divisor: number): UInt {
  // Each bit adds its own weight's remainder, which leaves only a few steps of long division.
  const residues = value.bits().map((_, at) => 2 ** at % divisor);
  const most = residues.reduce((total, residue) => total + residue);
  const terms = value.bits().map((bit, at) => mux(bit, constant(bitsFor(divisor), residues[at]), 0));
  let rest = sumOf(terms, bitsFor(most + 1));
  for (let step = divisor * 2 ** Math.floor(Math.log2(most / divisor)); step >= divisor; step /= 2) {
    const narrow: UInt = rest.truncate(bitsFor(step));
    rest = mux(rest.ge(step), narrow.sub(step), narrow);
  }
  return rest;
}

/** How many of a 32-bit value's low bits decide its remainder. */
export const bitsInRemainder = (divisor: number): number =>
  Number.isInteger(Math.log2(divisor)) ? Math.log2(divisor) : 32;

/** `value` modulo a constant, in `bitsFor(divisor)` bits. A power of two takes no gates. */
export function remainder(value: UInt, divisor: number): UInt {
  if (divisor === 1) return constant(1, 0);
  const power = divisor & -divisor;
  const lowBits = Math.log2(power);
  if (power === divisor) return value.truncate(lowBits);
  const high = remainderOfOdd(value.slice(value.width - 1, lowBits), divisor / power);
  return lowBits === 0 ? high : concat(high, value.truncate(lowBits));
}
