import { LatchworkError, type Program } from "latchwork";
import { decode } from "../isa/encoding.js";
import {
  type BooleanTest,
  formOf,
  HALT_CAUSE,
  type Instruction,
  type LongWord,
  OVERFLOW_CAUSE,
  REGISTERS,
  type Special,
  SPECIALS,
  unitOf,
} from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { DataMemory } from "./data-memory.js";
import { CARRY, OTHER_STAGES, type Result, TRAP_ENABLE, TRAP_PENALTY, type WordEffects } from "./effects.js";
import { aluResult, relate, shifted } from "./semantics.js";

export type Image = Pick<Program, "code" | "data">;

const withBits = (value: number, mask: number, on: boolean): number => (on ? value | mask : value & ~mask);

const clearedSpecials = (): Record<Special, number> => ({ PC: 0, SR: 0, TV: 0, TPC: 0, TNPC: 0, CAUSE: 0 });

/** The state that a program sees, changed by one long instruction word at a time. It has no pipeline. */
export class HarpCore {
  /** An address with no entry holds NOPs. */
  readonly code = new Map<number, LongWord>();
  readonly memory: DataMemory;
  readonly registers = new Array<bigint>(REGISTERS).fill(0n);
  specials = clearedSpecials();
  /** B0 is bit 0. A loaded Boolean is here at once. */
  booleans = 0;
  stopped = false;
  /** The Booleans as the next word sees them, without those that the last one loaded. */
  private seenBooleans = 0;
  private bypassOnly: readonly Result[] = [];
  private nextPc = 1;
  private cycles = OTHER_STAGES;

  constructor(
    readonly machine: HarpMachine,
    { code, data }: Image = { code: [], data: new Uint8Array() },
  ) {
    this.memory = new DataMemory(machine);
    const [words, bytes] = [2 ** machine.codeBits, this.memory.bytes.length];
    if (code.length > words)
      throw new LatchworkError(`the program has ${code.length} instruction words, but the memory holds ${words}`);
    if (data.length > bytes)
      throw new LatchworkError(`the program has ${data.length} bytes of data, but the memory holds ${bytes}`);
    code.forEach((bits, address) => this.code.set(address, decode(bits, machine.slots)));
    this.memory.bytes.set(data);
  }

  /** Clears all but the registers and the memories. */
  restart(): void {
    this.specials = clearedSpecials();
    this.booleans = this.seenBooleans = 0;
    this.stopped = false;
    this.bypassOnly = [];
    this.nextPc = 1;
    this.cycles = OTHER_STAGES;
  }

  /** A register as the next word sees it. */
  register(index: number): bigint {
    for (const result of this.bypassOnly) if (result.index === index) return result.value;
    return this.registers[index];
  }

  /** A Boolean as the next word sees it. */
  boolean(index: number): boolean {
    return ((this.seenBooleans >> index) & 1) === 1;
  }

  holds({ boolean, sense }: BooleanTest): boolean {
    return this.boolean(boolean) === sense;
  }

  secondSource({ literal, second }: Instruction): bigint {
    return literal === undefined ? this.register(second) : BigInt.asUintN(this.machine.width, BigInt(literal));
  }

  /** Where a branch in the next word, which is at `address`, goes if it is taken. */
  destinationOf(branch: Instruction, address: number): number {
    return this.codeAddress(formOf(branch) === "jump" ? this.secondSource(branch) : address + branch.literal!);
  }

  /** Runs the word at `PC`. */
  step(): WordEffects {
    if (this.stopped) throw new LatchworkError("the processor has stopped, so it cannot run another word");
    const effects: WordEffects = {
      address: this.specials.PC,
      cycles: ++this.cycles,
      active: 0,
      writeBacks: [],
      bypassOnly: [],
      accesses: [],
      booleanWrites: 0,
      booleanLoads: 0,
      booleans: this.booleans,
      status: this.specials.SR,
      special: undefined,
      taken: 0,
      destination: undefined,
      trap: undefined,
      steeredBy: undefined,
    };
    // Nothing changes until every slot has read what it needs.
    this.code.get(effects.address)?.forEach((each, slot) => {
      if (each.operation === "NOP") return;
      const isActive = this.holds(each.guard);
      if (isActive) effects.active |= 1 << slot;
      const { trap } = effects;
      if (unitOf(each) === "branch") this.branch(each, slot, isActive, effects);
      else if (isActive) this.execute(each, slot, effects);
      if (effects.trap !== trap) effects.steeredBy = slot;
    });
    this.commit(effects);
    if (effects.trap !== undefined) this.takeTrap(effects.trap);
    return effects;
  }

  private codeAddress(value: number | bigint): number {
    const mask = (1 << this.machine.codeBits) - 1;
    return typeof value === "number" ? value & mask : Number(value & BigInt(mask));
  }

  private branch(each: Instruction, slot: number, isActive: boolean, effects: WordEffects): void {
    const form = formOf(each);
    const hasCondition = form === "branch";
    const taken = isActive && (!hasCondition || this.boolean(each.target) === (each.operation === "BT"));
    if (!taken) return;
    effects.taken |= 1 << slot;
    if (effects.trap === undefined) effects.steeredBy = slot;
    effects.destination = this.destinationOf(each, effects.address);
    if (form === "call") giveResult(each, BigInt(this.codeAddress(effects.address + 2)), effects);
  }

  private execute(each: Instruction, slot: number, effects: WordEffects): void {
    const { operation, target, first, second } = each;
    const { width } = this.machine;
    switch (formOf(each)) {
      case "compute": {
        const [a, b] = [shifted(this.register(first), each.shift, width), this.secondSource(each)];
        const { value, carry, overflows } = aluResult(operation, a, b, (this.specials.SR & CARRY) !== 0, width);
        if (carry !== undefined) effects.status = withBits(effects.status, CARRY, carry);
        if (overflows) effects.trap = OVERFLOW_CAUSE;
        return giveResult(each, value, effects);
      }
      case "compare":
        return giveBoolean(target, relate(operation, this.register(first), this.secondSource(each), width), effects);
      case "boolean": {
        const [a, b] = [BigInt(this.boolean(first)), BigInt(this.boolean(second))];
        return giveBoolean(target, relate(operation, a, b, width), effects);
      }
      case "fromSpecial":
        return giveResult(each, BigInt(this.specials[SPECIALS[first]] ?? 0), effects);
      case "toSpecial": {
        const [name, value] = [SPECIALS[target], this.codeAddress(this.secondSource(each))];
        if (name === "SR") effects.status = value & (CARRY | TRAP_ENABLE);
        else if (name === "TV" || name === "TPC" || name === "TNPC") effects.special = { name, value };
        return;
      }
      case "bare":
        effects.status = withBits(effects.status, TRAP_ENABLE, operation === "EI");
        return;
      case "trap":
        if (this.boolean(target) === (operation === "TRAP")) effects.trap ??= each.literal;
        return;
      default:
        return this.access(each, slot, effects);
    }
  }

  private access(each: Instruction, slot: number, effects: WordEffects): void {
    const { operation, target } = each;
    const [form, base, offset] = [formOf(each), this.register(each.first), this.secondSource(each)];
    const [address, isByte] = [base | offset, operation === "LDB" || operation === "STB"];
    const stored =
      form === "store" ? this.register(target) : form === "storeBoolean" ? BigInt(this.boolean(target)) : undefined;
    effects.accesses.push({ slot, isByte, address, overlap: base & offset, stored });
    if (form === "load") giveResult(each, this.memory.load(address, isByte), effects);
    if (form === "loadBoolean") {
      giveBoolean(target, (this.memory.load(address, false) & 1n) === 1n, effects);
      effects.booleanLoads |= effects.booleanWrites & (1 << target);
    }
  }

  private commit(effects: WordEffects): void {
    const { booleans, booleanLoads, special } = effects;
    for (const { index, value } of effects.writeBacks) this.registers[index] = value;
    for (const { address, isByte, stored } of effects.accesses)
      if (stored !== undefined) this.memory.store(address, isByte, stored);
    this.bypassOnly = effects.bypassOnly;
    this.seenBooleans = (booleans & ~booleanLoads) | (this.booleans & booleanLoads);
    this.booleans = booleans;
    this.specials.SR = effects.status;
    if (special) this.specials[special.name] = special.value;
    this.specials.PC = this.nextPc;
    this.nextPc = effects.destination ?? this.codeAddress(this.nextPc + 1);
  }

  private takeTrap(cause: number): void {
    const { PC, SR, TV } = this.specials;
    this.specials = { PC: TV, SR: SR & ~TRAP_ENABLE, TV, TPC: PC, TNPC: this.nextPc, CAUSE: cause };
    this.nextPc = this.codeAddress(TV + 1);
    this.stopped = cause === HALT_CAUSE || (SR & TRAP_ENABLE) === 0;
    this.cycles += TRAP_PENALTY;
    this.bypassOnly = [];
    this.seenBooleans = this.booleans;
  }
}

function giveResult({ target, writeBack }: Instruction, value: bigint, effects: WordEffects): void {
  if (target !== 0) (writeBack ? effects.writeBacks : effects.bypassOnly).push({ index: target, value });
}

function giveBoolean(target: number, value: boolean, effects: WordEffects): void {
  if (target === 0) return;
  effects.booleanWrites |= 1 << target;
  effects.booleans = withBits(effects.booleans, 1 << target, value);
}
