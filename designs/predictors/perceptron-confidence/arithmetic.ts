import { type Bit, bitsFor, concat, constant, mux, type UInt } from "latchwork";
import { carrySaveAdder, prefixAdder } from "latchwork/parts";

/**
 * The total of two or more unsigned terms, in `width` bits. It also adds `ones`, which are fewer than the terms: each
 * carry-save adder leaves the lowest bit of its carries free for one, and the last adder takes another.
 */
export function sumOf(terms: readonly UInt[], width: number, ones: readonly Bit[] = []): UInt {
  const [waiting, spare] = [terms.map((term) => term.extend(width)), [...ones]];
  // Results join the back of the queue, which keeps the tree shallow.
  while (waiting.length > 2) {
    const [a, b, c] = waiting.splice(0, 3);
    const { sum, carries } = carrySaveAdder(a, b, c);
    waiting.push(sum, carries.or(spare.pop()?.extend(width) ?? 0));
  }
  return prefixAdder(waiting[0], waiting[1], { carryIn: spare.pop() }).sum;
}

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
