import type { Condition, DecodedInstruction, TraceRecord } from "latchwork";
import { conditionHolds, TaggedTableModel } from "latchwork/models";
import type { BackwardBranchParameters } from "../parameters.js";
import type { BranchTable } from "./branch-table.js";
import { NO_REGISTER, RegisterCopy } from "./register-copy.js";

/** Registers, each with the address of an instruction that writes it. */
class ProducedRegisters {
  readonly registers: Int8Array;
  readonly producers: Int32Array;

  constructor(slots: number) {
    this.registers = new Int8Array(slots).fill(NO_REGISTER);
    this.producers = new Int32Array(slots);
  }

  set(slot: number, register: number, producer: number): void {
    this.registers[slot] = register;
    this.producers[slot] = producer;
  }

  holds(slot: number, register: number, producer: number): boolean {
    return this.registers[slot] === register && this.producers[slot] === producer;
  }
}

/** Pre-computed branches: an outcome is worked out again whenever the instruction that last fed the branch writes. */
export class PrecomputedTable implements BranchTable {
  private readonly tags: TaggedTableModel;
  private readonly conditions: Condition[];
  private readonly a: ProducedRegisters;
  private readonly b: ProducedRegisters;
  private readonly constants: Int32Array;
  private readonly outcomes: Uint8Array;

  private readonly registers: RegisterCopy;
  private readonly lastWriters: RegisterCopy;
  private readonly valueBits: number;

  /** A ring of the newest record's write and the `distance` before it. */
  private readonly writes: ProducedRegisters;
  private readonly results: Int32Array;
  private oldestWrite: number = 0;

  constructor({ entryBits, registerBits, valueBits, distance }: BackwardBranchParameters) {
    const slots = 2 ** entryBits;
    this.tags = new TaggedTableModel({ setBits: 0, ways: slots });
    this.conditions = new Array<Condition>(slots).fill("never");
    this.a = new ProducedRegisters(slots);
    this.b = new ProducedRegisters(slots);
    this.constants = new Int32Array(slots);
    this.outcomes = new Uint8Array(slots);
    this.registers = new RegisterCopy(registerBits);
    this.lastWriters = new RegisterCopy(registerBits);
    this.valueBits = valueBits;
    this.writes = new ProducedRegisters(distance + 1);
    this.results = new Int32Array(distance + 1);
  }

  answer({ pc }: DecodedInstruction): boolean | undefined {
    const slot = this.tags.find(pc);
    return slot < 0 ? undefined : this.outcomes[slot] === 1;
  }

  update(record: TraceRecord): void {
    const destination = this.registers.indexOf(record.destination);
    this.writes.set(this.oldestWrite, destination, record.pc);
    this.results[this.oldestWrite] = record.result;
    this.oldestWrite = (this.oldestWrite + 1) % this.results.length;
    // In this order a branch wins over the write that lands with it, and is not its own producer.
    this.land(this.oldestWrite);
    if (record.kind === "conditional") this.rewrite(record);
    if (destination !== NO_REGISTER) this.lastWriters.values[destination] = record.pc;
  }

  private land(write: number): void {
    const { a, b, registers } = this;
    const register = this.writes.registers[write];
    if (register === NO_REGISTER) return;
    const producer = this.writes.producers[write];
    registers.values[register] = this.results[write];
    for (let slot = 0; slot < this.tags.slots; slot++) {
      if (!a.holds(slot, register, producer) && !b.holds(slot, register, producer)) continue;
      const valueA = registers.read(a.registers[slot], 0);
      const valueB = registers.read(b.registers[slot], this.constants[slot]);
      this.outcomes[slot] = Number(conditionHolds(this.conditions[slot], valueA, valueB, this.valueBits));
    }
  }

  private rewrite({ pc, condition = "never", registerA, registerB, constant, taken }: TraceRecord): void {
    const found = this.tags.find(pc);
    const slot = found < 0 ? this.tags.install(pc) : found;
    this.tags.touch(slot);
    this.watch(this.a, slot, registerA);
    this.watch(this.b, slot, registerB);
    this.conditions[slot] = condition;
    this.constants[slot] = constant;
    this.outcomes[slot] = Number(taken);
  }

  private watch(operand: ProducedRegisters, slot: number, register: number | undefined): void {
    const index = this.lastWriters.indexOf(register);
    operand.set(slot, index, this.lastWriters.read(index, 0));
  }
}
