import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";

export const RECORD_KINDS = ["other", "compare", "conditional", "jump", "call", "return"] as const;
/** A `compare` writes 1 to its destination if its condition holds, and 0 if not. The last four transfer control. */
export type RecordKind = (typeof RECORD_KINDS)[number];

/** Each as a circuit gets it: the orders of A and B in which it holds (4 less, 2 equal, 1 greater), plus 8 if unsigned. */
export const CONDITION_CODES = {
  ...{ never: 0, gt: 1, eq: 2, ge: 3, lt: 4, ne: 5, le: 6, always: 7 },
  ...{ gtu: 9, geu: 11, ltu: 12, leu: 14 },
} as const;
/** How a branch or a compare tests operand A against B. A final `u` takes them as unsigned. */
export type Condition = keyof typeof CONDITION_CODES;

export const REGISTER_BITS = 7;

/** What is known of an instruction before it runs. Addresses and values are unsigned numbers of 32 bits. */
export interface DecodedInstruction {
  /** Its address, after the shift. */
  readonly pc: number;
  /** What sort of instruction it is. */
  readonly kind: RecordKind;
  /** Where a transfer goes if it is taken; 0 if the trace does not say. */
  readonly target: number;
  /** Of a conditional branch or a compare, between operands A and B. */
  readonly condition: Condition | undefined;
  /** The register that the condition reads as A. Without one, A is 0. */
  readonly registerA: number | undefined;
  /** The register that it reads as B. Without one, B is `constant`. */
  readonly registerB: number | undefined;
  /** Operand B where it has no register, and otherwise 0. */
  readonly constant: number;
  /** The register that it writes. */
  readonly destination: number | undefined;
}

/** An instruction that has run. */
export interface TraceRecord extends DecodedInstruction {
  /** Whether it transferred control, which is always true of a jump, a call and a return. */
  readonly taken: boolean;
  /** How many ran since the record before, counting this one. */
  readonly instructions: number;
  /** What operand A was. */
  readonly valueA: number;
  /** What operand B was. */
  readonly valueB: number;
  /** What it wrote to `destination`. */
  readonly result: number;
}

/** A record as it is written by hand: the default kind is `conditional` with `taken` and `other` without. */
export type PartialRecord = Partial<TraceRecord> & { readonly pc: number };

/** How an error calls each field. */
export const TRACE_FIELDS = {
  jumps: "unconditional transfers",
  targets: "branch targets",
  untakenTargets: "the targets of untaken branches",
  counts: "instruction counts",
  writes: "values written to registers",
  operands: "branch operands",
  conditions: "branch conditions",
} as const;
/** What a trace may hold beyond its conditional branches' addresses and outcomes. */
export type TraceField = keyof typeof TRACE_FIELDS;

/** Whether it may change the flow of control. */
export const isTransfer = (kind: RecordKind): boolean => kind !== "other" && kind !== "compare";

/** One class gives all records one shape for the engine, and tells them from those that still need checking. */
class WholeRecord implements TraceRecord {
  declare readonly pc: number;
  declare readonly kind: RecordKind;
  declare readonly target: number;
  declare readonly condition: Condition | undefined;
  declare readonly registerA: number | undefined;
  declare readonly registerB: number | undefined;
  declare readonly constant: number;
  declare readonly destination: number | undefined;
  declare readonly taken: boolean;
  declare readonly instructions: number;
  declare readonly valueA: number;
  declare readonly valueB: number;
  declare readonly result: number;

  constructor(given: PartialRecord, pc: number, target: number) {
    this.pc = pc;
    this.kind = given.kind ?? (given.taken === undefined ? "other" : "conditional");
    this.taken = this.kind === "conditional" ? Boolean(given.taken) : isTransfer(this.kind);
    this.target = target;
    this.instructions = given.instructions ?? 1;
    this.condition = given.condition;
    this.registerA = given.registerA;
    this.registerB = given.registerB;
    this.valueA = (given.valueA ?? 0) >>> 0;
    this.valueB = (given.valueB ?? given.constant ?? 0) >>> 0;
    this.constant = given.registerB === undefined ? this.valueB : 0;
    this.destination = given.destination;
    this.result = (given.result ?? 0) >>> 0;
  }
}

/** Fills in a record that is known to be sound, perhaps with other addresses. */
export const completeRecord = (
  given: PartialRecord,
  pc: number = given.pc,
  target: number = given.target ?? 0,
): TraceRecord => new WholeRecord(given, pc, target);

type Rule = readonly [allows: (value: unknown) => boolean, cure: string];

const whole = (min: number, max: number): Rule => [
  (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  `Give a whole number from ${min} to ${max}.`,
];
const oneOf = (choices: readonly unknown[]): Rule => [
  (value) => choices.includes(value),
  `Give one of: ${choices.join(", ")}.`,
];
const [ADDRESS, VALUE, REGISTER] = [
  whole(0, 2 ** 32 - 1),
  whole(-(2 ** 31), 2 ** 32 - 1),
  whole(0, 2 ** REGISTER_BITS - 1),
];
const RULES: Readonly<Record<keyof TraceRecord, Rule>> = {
  ...{ pc: ADDRESS, kind: oneOf(RECORD_KINDS), taken: oneOf([true, false, 1, 0]), target: ADDRESS },
  ...{ instructions: whole(0, 2 ** 32 - 1), condition: oneOf(Object.keys(CONDITION_CODES)) },
  ...{ registerA: REGISTER, registerB: REGISTER, constant: VALUE, valueA: VALUE, valueB: VALUE },
  ...{ destination: REGISTER, result: VALUE },
};
const KEYS = Object.keys(RULES) as (keyof TraceRecord)[];

/** A problem and its cure, if a record's parts do not agree. */
export function contradictionIn(given: PartialRecord): [problem: string, cure: string] | undefined {
  const { kind = "conditional", taken } = given;
  if (kind !== "conditional" && taken !== undefined && Boolean(taken) !== isTransfer(kind))
    return [
      `a record of kind ${kind} cannot be ${taken ? "taken" : "not taken"}`,
      "Only a conditional branch goes either way.",
    ];
  if (given.valueA && given.registerA === undefined)
    return ["this record has a valueA but no registerA", "Only B can be a constant other than 0."];
  if (given.result && given.destination === undefined)
    return ["this record has a result but no destination", "Name the register that it writes."];
  return undefined;
}

/** Checks each part by itself. Stimulus needs no more, since it may put noise in the parts that mean nothing. */
export function checkParts(given: PartialRecord): PartialRecord {
  refuseUnknownOptions(given, KEYS);
  const isRequired = (key: string): boolean => key === "pc" || (key === "taken" && given.kind === "conditional");
  const wrong = KEYS.find((key) => (given[key] !== undefined || isRequired(key)) && !RULES[key][0](given[key]));
  if (wrong === undefined) return given;
  throw new LatchworkError(`a record cannot have ${wrong} ${showHostValue(given[wrong])}`, RULES[wrong][1]);
}

/** Checks a record and fills in what is left out. Negative values become unsigned. */
export function traceRecord(given: PartialRecord): TraceRecord {
  if (given instanceof WholeRecord) return given;
  const contradiction = contradictionIn(checkParts(given));
  if (contradiction) throw new LatchworkError(...contradiction);
  return completeRecord(given);
}
