// What the decoder tells the rest of the pipeline.
import { type Bit, type Bundle, bundle, type Shape } from "latchwork";

type Flags<Widths> = Bundle<Record<keyof Widths, Bit>>;

/** For ID: where the operands come from, and how the instruction leaves. */
const ISSUE = {
  readsSpecial: 1,
  addsToSpecial: 1,
  usesImmediate: 1,
  storesSpecial: 1,
  shiftsBySecond: 1,
  namesPart: 1,
  isTestAndSet: 1,
  hasDelaySlot: 1,
} as const;
export type Issue = Flags<typeof ISSUE>;
export const issueShape = (): Shape<Issue> => bundle(ISSUE);

/** For the branch unit. */
const STEERING = {
  jumps: 1,
  jumpsOnCarry: 1,
  branches: 1,
  isIndirect: 1,
  addsBranchRegister: 1,
  isTrap: 1,
} as const;
export type Steering = Flags<typeof STEERING>;
export const steeringShape = (): Shape<Steering> => bundle(STEERING);

/** For EX. */
const OPERATION = {
  subtracts: 1,
  givesSum: 1,
  givesShift: 1,
  givesUpper: 1,
  extracts: 1,
  inserts: 1,
  ifBoth: 1,
  ifOne: 1,
  ifNeither: 1,
  shiftsSign: 1,
  isHalf: 1,
  setsCarry: 1,
  setsBytePointer: 1,
  pops: 1,
  checksOverflow: 1,
  checksAddress: 1,
} as const;
export type Operation = Flags<typeof OPERATION>;
export const operationShape = (): Shape<Operation> => bundle(OPERATION);

/** For MA. */
const COMMITMENT = {
  loads: 1,
  stores: 1,
  writesSpecial: 1,
  loadsSpecial: 1,
  leavesException: 1,
  isPrivileged: 1,
  isIllegal: 1,
} as const;
export type Commitment = Flags<typeof COMMITMENT>;
export const commitmentShape = (): Shape<Commitment> => bundle(COMMITMENT);
