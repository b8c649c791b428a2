// What the decoder tells the later stages.
import { type Bit, type Bundle, bundle, type Shape, type UInt } from "latchwork";

type Flags<Names extends string> = Record<Names, Bit>;

const OPERATION_FLAGS = {
  usesImmediate: 1,
  extendsSign: 1,
  subtracts: 1,
  givesSum: 1,
  givesLess: 1,
  givesBelow: 1,
  givesShift: 1,
  givesUpper: 1,
  givesLink: 1,
  ifBoth: 1,
  ifOne: 1,
  ifNeither: 1,
  shiftsLeft: 1,
  shiftsSign: 1,
  shiftsByRegister: 1,
  trapsOnOverflow: 1,
  isReserved: 1,
  isBreak: 1,
  isSyscall: 1,
} as const;

export type Operation = Bundle<Flags<keyof typeof OPERATION_FLAGS> & { immediate: UInt<16> }>;
export const operationShape = (): Shape<Operation> => bundle({ ...OPERATION_FLAGS, immediate: 16 });

export type Size = Bundle<Flags<"isByte" | "isHalf" | "isSigned">>;
export const sizeShape = (): Shape<Size> => bundle({ isByte: 1, isHalf: 1, isSigned: 1 });

export type Access = Bundle<Flags<"loads" | "stores"> & { size: Size }>;
export const accessShape = (): Shape<Access> => bundle({ loads: 1, stores: 1, size: sizeShape() });

/** A transfer is taken if its operands are equal, or else by the sign of the first. A jump is taken in all three cases. */
export type Condition = Bundle<Flags<"ifEqual" | "ifNegative" | "ifPositive" | "isIndirect">>;
export const conditionShape = (): Shape<Condition> =>
  bundle({ ifEqual: 1, ifNegative: 1, ifPositive: 1, isIndirect: 1 });
