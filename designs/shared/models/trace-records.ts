// What the processors' models share in describing an instruction for a trace.
import type { Condition, PartialRecord, TraceField } from "latchwork";

export const CONTROL_FIELDS: readonly TraceField[] = ["jumps", "targets", "untakenTargets", "counts"];
export const ALL_FIELDS: readonly TraceField[] = [...CONTROL_FIELDS, "conditions", "operands", "writes"];

/** Flags, Booleans and special registers are numbered from here. */
export const FIRST_OTHER_REGISTER = 32;

/** A constant has no register. */
export interface Source {
  readonly register?: number;
  readonly value: number;
}

export const ZERO: Source = { value: 0 };

/** Register 0 of a file is wired to zero, so it counts as a constant. `first` is the file's place in the numbering. */
export const sourceIn = (index: number, value: number, first: number = 0): Source =>
  index === 0 ? ZERO : { register: first + index, value };

export type Comparison = Pick<PartialRecord, "condition" | "registerA" | "registerB" | "valueA" | "valueB">;

const MIRRORED: Partial<Record<Condition, Condition>> = {
  ...{ lt: "gt", le: "ge", gt: "lt", ge: "le" },
  ...{ ltu: "gtu", leu: "geu", gtu: "ltu", geu: "leu" },
};

/** A test of zero against a register is turned round, so that a constant is always operand B. */
export function comparison(condition: Condition, a: Source, b: Source): Comparison {
  if (a.register === undefined && b.register !== undefined) return comparison(MIRRORED[condition] ?? condition, b, a);
  return { condition, registerA: a.register, registerB: b.register, valueA: a.value >>> 0, valueB: b.value >>> 0 };
}

/** The test that a flag or a Boolean is `sense`. */
export const flagTest = (flag: Source, sense: boolean): Comparison => comparison(sense ? "ne" : "eq", flag, ZERO);

/** A result that needs a record of its own, since its instruction has been counted in another. */
export function furtherResult(pc: number, destination: number, result: number): PartialRecord {
  return { pc, kind: "other", instructions: 0, destination, result };
}
