import type { DecodedInstruction, TraceRecord } from "latchwork";
import { conditionHolds } from "latchwork/models";
import type { BackwardBranchParameters } from "../parameters.js";
import type { BranchTable } from "./branch-table.js";
import { ENLISTED, isBackward, LoopEntries, REGISTERED } from "./loop-entries.js";
import { NO_REGISTER, RegisterCopy } from "./register-copy.js";

/** A row of the paper's tables. Values are unsigned and steps signed; an entry that is only enlisted has no steps. */
interface ShownEntry {
  readonly status: number;
  readonly valueA: number;
  readonly valueB: number;
  readonly stepA?: number;
  readonly stepB?: number;
}

/** The paper's own scheme: it reads the registers at decode, and adds a step to one whose write is still on its way. */
export class SniffingTable implements BranchTable {
  private readonly entries: LoopEntries;
  private readonly registers: RegisterCopy;
  private readonly valueBits: number;
  /** The write of the record just before, which `registers` does not show yet. */
  private lateRegister: number = NO_REGISTER;
  private lateValue: number = 0;

  constructor(parameters: BackwardBranchParameters) {
    this.entries = new LoopEntries(parameters);
    this.registers = new RegisterCopy(parameters.registerBits);
    this.valueBits = parameters.valueBits;
  }

  answer(branch: DecodedInstruction): boolean | undefined {
    if (!isBackward(branch)) return undefined;
    const { valueA, valueB, stepA, stepB } = this.lookUp(branch);
    if (stepA === undefined || stepB === undefined) return undefined;
    const a = this.isLate(branch.registerA) ? valueA + stepA : valueA;
    const b = this.isLate(branch.registerB) ? valueB + stepB : valueB;
    return conditionHolds(branch.condition ?? "never", a, b, this.valueBits);
  }

  /** The entry as this backward branch would leave it at decode, if it came next. Nothing changes. */
  lookUp({ pc, registerA, registerB, constant }: DecodedInstruction): ShownEntry {
    const { entries } = this;
    const slot = entries.find(pc);
    const valueA = this.visible(registerA, 0);
    const valueB = this.visible(registerB, constant);
    if (slot < 0) return { status: ENLISTED, valueA, valueB, stepA: undefined, stepB: undefined };
    const status = entries.statusOf(slot);
    const stepA = status === ENLISTED ? entries.a.stepTo(slot, valueA) : entries.a.steps[slot];
    const stepB = status === ENLISTED ? entries.b.stepTo(slot, valueB) : entries.b.steps[slot];
    return { status: Math.max(status, REGISTERED), valueA, valueB, stepA, stepB };
  }

  update(record: TraceRecord, answer: boolean | undefined): void {
    if (isBackward(record)) this.resolve(record, answer === record.taken);
    if (this.lateRegister !== NO_REGISTER) this.registers.values[this.lateRegister] = this.lateValue;
    this.lateRegister = this.registers.indexOf(record.destination);
    this.lateValue = record.result | 0;
  }

  private resolve({ pc, registerA, registerB, constant, taken }: TraceRecord, wasRight: boolean): void {
    const { entries } = this;
    const valueA = this.visible(registerA, 0);
    const valueB = this.visible(registerB, constant);
    if (!wasRight) return entries.enlist(pc, valueA, valueB);
    const slot = entries.find(pc);
    if (entries.statusOf(slot) === ENLISTED) entries.register(slot, valueA, valueB);
    entries.promote(slot, taken);
  }

  private visible(register: number | undefined, ifAbsent: number): number {
    const spareBits = 32 - this.valueBits;
    return (this.registers.read(this.registers.indexOf(register), ifAbsent) << spareBits) >>> spareBits;
  }

  private isLate(register: number | undefined): boolean {
    return register !== undefined && this.registers.indexOf(register) === this.lateRegister;
  }
}
