// The pieces of an ALU.
import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { concat, constant, mux } from "../../dsl/combine.js";
import { bitOf } from "../../dsl/value.js";
import { prefixAdder, type Sum } from "../adders.js";
import { selectOneHot } from "../one-hot.js";

/** What `addOrSubtract` gives. */
export interface SumOrDifference<W extends number> extends Sum<W> {
  /** The result does not fit as a signed number. */
  readonly overflow: Bit;
  /** In a subtraction, whether a is less than b as signed numbers. As unsigned ones, it is if `carry` is low. */
  readonly isLess: Bit;
}

/** a + b, or a - b while `subtracts` is high, on one prefix adder. In a subtraction, a low `carryIn` is a borrow. */
export function addOrSubtract<W extends number>(
  a: UInt<W>,
  b: UInt<NoInfer<W>>,
  subtracts: Bit,
  carryIn: Bit = subtracts,
): SumOrDifference<W> {
  bitOf(subtracts, '"subtracts" of addOrSubtract()');
  const addend = b.xor(subtracts.repeat(b.width).truncate(b.width));
  const { sum, carry } = prefixAdder(a, addend, { carryIn });
  const [sign, otherSign] = [a.msb(), addend.msb()];
  const overflow = mux(sum.msb(), sign.or(otherSign).not(), sign.and(otherSign));
  return { sum, carry, overflow, isLess: sign.xor(otherSign).xor(carry) };
}

/** The rows of a truth table of two inputs. One that is left out is 0. */
export interface TruthTable {
  /** The result where both bits are 1. */
  readonly both?: Bit;
  /** Where only the first is. */
  readonly onlyFirst?: Bit;
  /** Where only the second is. */
  readonly onlySecond?: Bit;
  /** Where both are 0. */
  readonly neither?: Bit;
}

/** Any function of two bits, applied to each pair. */
export function bitwise<W extends number>(a: UInt<W>, b: UInt<NoInfer<W>>, table: TruthTable): UInt<W> {
  checkOptions(table, ["both", "onlyFirst", "onlySecond", "neither"]);
  const [notA, notB, never] = [a.not(), b.not(), constant(1, 0)];
  return selectOneHot([
    [table.both ?? never, a.and(b)],
    [table.onlyFirst ?? never, a.and(notB)],
    [table.onlySecond ?? never, notA.and(b)],
    [table.neither ?? never, notA.and(notB)],
  ]);
}

/** The signals that steer a `barrelShift`. */
export interface ShiftKind {
  /** It shifts to the left while this is high, and otherwise to the right. */
  readonly left: Bit;
  /** A shift to the right copies the sign. */
  readonly arithmetic: Bit;
}

/** Shifts either way on one shifter, by reversing the bits before and after a shift to the left. */
export function barrelShift<W extends number>(value: UInt<W>, amount: UInt, kind: ShiftKind): UInt<W> {
  checkOptions(kind, ["left", "arithmetic"]);
  for (const key of ["left", "arithmetic"] as const) bitOf(kind[key], `"${key}" of barrelShift()`);
  const turned = (bits: UInt<W>): UInt<W> => mux(kind.left, bits.reverse(), bits);
  const fill = kind.arithmetic.and(kind.left.not(), value.msb());
  return turned(concat(fill, turned(value)).asSigned().shr(amount).asUnsigned().truncate(value.width));
}
