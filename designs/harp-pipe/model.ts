import type { Execution, ModelStep } from "latchwork";
import { beyondMemory, misalignedWord } from "../shared/models/address-warnings.js";
import { hex, placeInMemory } from "../shared/runs/places.js";
import { HarpCore, type Image } from "./behaviour/core.js";
import type { Access, WordEffects } from "./behaviour/effects.js";
import { HarpTracer } from "./behaviour/tracer.js";
import { BOOLEANS, isHalt, isUnguarded, REGISTERS } from "./isa/instruction.js";
import type { HarpMachine } from "./isa/pipelines.js";

const REGISTER_NAMES = Array.from({ length: REGISTERS }, (_, index) => `R${index}`);
const BOOLEAN_NAMES = Array.from({ length: BOOLEANS }, (_, index) => `B${index}`);

function writesOf(effects: WordEffects, oldStatus: number): ModelStep["writes"] {
  const { writeBacks, booleanWrites, booleans, accesses, status } = effects;
  const writes: Record<string, bigint> = {};
  for (const { index, value } of writeBacks) writes[REGISTER_NAMES[index]] = value;
  for (let index = 1; booleanWrites >> index !== 0; index++)
    if ((booleanWrites >> index) & 1) writes[BOOLEAN_NAMES[index]] = BigInt((booleans >> index) & 1);
  for (const { address, isByte, stored } of accesses)
    if (stored !== undefined) writes[placeInMemory(isByte, address)] = isByte ? stored & 0xffn : stored;
  if (status !== oldStatus) writes.SR = BigInt(status);
  return writes;
}

/** The instruction-level model: one long instruction word a step. */
export class HarpModel implements Execution<ModelStep> {
  private readonly core: HarpCore;
  private readonly tracer: HarpTracer | undefined;
  /** The word after the last one, if that one took a branch. */
  private delaySlot: number | undefined;

  constructor(program: Image, machine: HarpMachine, isTraced: boolean = true) {
    this.core = new HarpCore(machine, program);
    this.tracer = isTraced ? new HarpTracer(this.core) : undefined;
  }

  step(): ModelStep {
    const { core } = this;
    const oldStatus = core.specials.SR;
    const { effects, records } = this.tracer?.step() ?? { effects: core.step(), records: [] };
    const { address, cycles, active, steeredBy } = effects;
    const warnings: ModelStep["warnings"][number][] = [];
    for (const access of effects.accesses) warnings.push(...this.warningsOf(access));
    if (address === this.delaySlot) warnings.push(...this.haltsOf(address));
    this.delaySlot = effects.destination === undefined ? undefined : address + 1;
    const step = {
      address,
      cycles,
      slots: active,
      writes: writesOf(effects, oldStatus),
      records,
      steeredBy,
      warnings,
    };
    return core.stopped ? { ...step, stop: effects.trap } : step;
  }

  registers(): Readonly<Record<string, bigint>> {
    const { registers, booleans, machine } = this.core;
    return Object.fromEntries([
      ...REGISTER_NAMES.map((name, index) => [name, BigInt.asIntN(machine.width, registers[index])] as const).slice(1),
      ...BOOLEAN_NAMES.map((name, index) => [name, BigInt((booleans >> index) & 1)] as const).slice(1),
    ]);
  }

  memory(): Uint8Array {
    return this.core.memory.bytes.slice();
  }

  private haltsOf(address: number): ModelStep["warnings"] {
    const slot = this.core.code.get(address)?.findIndex((each) => isHalt(each) && isUnguarded(each)) ?? -1;
    const problem =
      "this HALT is in the delay slot of a branch that was taken, so the program ends before it gets there";
    return slot < 0 ? [] : [{ slot, problem, cure: "Put a NOP before it, or put .serial at the top." }];
  }

  private warningsOf({ slot, isByte, address, overlap }: Access): ModelStep["warnings"] {
    const { memory } = this.core;
    const warnings = [];
    if (overlap !== 0n) {
      const sum = BigInt.asUintN(this.core.machine.width, address + overlap);
      warnings.push({
        slot,
        problem: `the two parts of this address have a bit in common, so their OR is ${hex(address)} but their sum is ${hex(sum)}`,
        cure: "Align the base, or make the address with an ADD.",
      });
    }
    if (address >= memory.bytes.length) warnings.push({ slot, ...beyondMemory(address, memory.bytes.length) });
    if (!isByte && memory.byteIndex(address) % memory.wordBytes !== 0) {
      const cure = `Use a multiple of ${memory.wordBytes}, or LDB and STB for bytes.`;
      warnings.push({ slot, ...misalignedWord(address, cure) });
    }
    return warnings;
  }
}
