import type { Condition, DecodedInstruction, RecordKind, TraceRecord } from "../../../formats/trace/records.js";
import { LatchworkError } from "../../../netlist/errors.js";

const tooEarly = (field: string, cure: string = "Read it in update(), which gets the whole record."): LatchworkError =>
  new LatchworkError(`the predictor's model reads "${field}" in predict(), before it is known`, cure);

/** All that `predict` may see of a record. A model that looked further would score well and mean nothing. */
export class Decoded implements DecodedInstruction {
  declare readonly pc: number;
  declare readonly kind: RecordKind;
  declare readonly condition: Condition | undefined;
  declare readonly registerA: number | undefined;
  declare readonly registerB: number | undefined;
  declare readonly constant: number;
  declare readonly destination: number | undefined;
  declare private readonly knownTarget: number | undefined;

  constructor(record: TraceRecord, showsTarget: boolean) {
    this.pc = record.pc;
    this.kind = record.kind;
    this.condition = record.condition;
    this.registerA = record.registerA;
    this.registerB = record.registerB;
    this.constant = record.constant;
    this.destination = record.destination;
    this.knownTarget = showsTarget ? record.target : undefined;
  }

  /** Where only taken branches have one, it would give the outcome away. */
  get target(): number {
    if (this.knownTarget !== undefined) return this.knownTarget;
    throw tooEarly("target", 'Read it in update(). A predictor of directions may see it if it needs "untakenTargets".');
  }
}

for (const field of ["taken", "valueA", "valueB", "result"])
  Object.defineProperty(Decoded.prototype, field, {
    get(): never {
      throw tooEarly(field);
    },
  });
