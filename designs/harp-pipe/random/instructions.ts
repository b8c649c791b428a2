import type { Random } from "latchwork";
import type { HarpCore } from "../behaviour/core.js";
import { shifted } from "../behaviour/semantics.js";
import { FIELDS, SLOT_BITS } from "../isa/encoding.js";
import {
  HALT_CAUSE,
  type Instruction,
  instruction,
  type Operation,
  OPERATIONS,
  OVERFLOW_CAUSE,
  SPECIALS,
} from "../isa/instruction.js";
import type { SlotAbilities } from "../isa/pipelines.js";
import type { OperandChooser } from "./operands.js";
import { difference, randomCodeAddress } from "./values.js";

type Fields = Partial<Instruction>;

export const SHORT_BITS = FIELDS.short[0] + 1;
const OFFSET_BITS = FIELDS.offset[0] + 1;

const WRITABLE_SPECIALS = (["SR", "TV", "TPC", "TNPC"] as const).map((name) => SPECIALS.indexOf(name));

export const asLiteral = (value: bigint, bits: number): number => Number(BigInt.asIntN(bits, value));

/** Fills in the fields of instructions for the word that `core` runs next. Fields that an operation lacks stay 0. */
export class InstructionDrafter {
  constructor(
    private readonly core: HarpCore,
    private readonly operands: OperandChooser,
    private readonly random: Random,
  ) {}

  draft(operation: Operation, pipeline: SlotAbilities): Instruction {
    return instruction(operation, { guard: this.operands.guard(), ...this.fields(operation, pipeline) });
  }

  private fields(operation: Operation, pipeline: SlotAbilities): Fields {
    const { operands, random } = this;
    const literalBits = pipeline.takesLongLiteral && random.chance(0.6) ? SLOT_BITS : SHORT_BITS;
    switch (OPERATIONS[operation].form) {
      case "compute":
        return { ...this.result(), ...this.aluSources(operation, pipeline, literalBits) };
      case "compare":
        return { target: operands.boolean(), ...this.sources(0, literalBits, false) };
      case "load":
        return { ...this.result(), ...this.address(literalBits) };
      case "store":
        return { target: operands.source(), ...this.address(literalBits) };
      case "loadBoolean":
      case "storeBoolean":
        return { target: operands.boolean(), ...this.address(literalBits) };
      case "boolean":
        return { target: operands.boolean(), first: operands.boolean(), second: operands.boolean() };
      case "branch":
        return { target: operands.boolean(), literal: this.offset() };
      case "call":
        return { ...this.result(), literal: this.offset() };
      case "jump":
        return operands.link !== 0 && random.chance(0.2) ? { second: operands.link } : this.second(literalBits);
      case "fromSpecial":
        return { ...this.result(), first: random.below(SPECIALS.length) };
      case "toSpecial":
        return { target: random.pick(WRITABLE_SPECIALS), ...this.second(literalBits) };
      case "trap": {
        // A single bit tells whether the test for a halt looks at them all.
        const rare = random.chance(0.15) ? HALT_CAUSE : 1 << random.below(8);
        return { target: operands.boolean(), literal: random.chance(0.3) ? rare : random.below(OVERFLOW_CAUSE) };
      }
      case "bare":
        return {};
    }
  }

  private result(): Fields {
    return { target: this.operands.target(), writeBack: this.random.chance(0.94) };
  }

  private second(literalBits: number): Fields {
    if (this.random.chance(0.65)) return { second: this.operands.source() };
    return { literal: asLiteral(this.random.bits(literalBits), literalBits) };
  }

  private aluSources(operation: Operation, { shifts }: SlotAbilities, literalBits: number): Fields {
    const { operands, random } = this;
    if (operation === "EOR" && literalBits === SLOT_BITS && random.chance(0.6))
      return { first: operands.source(), literal: this.relatedLiteral(0n, literalBits) };
    const shift = random.chance(0.35) ? random.pick(shifts) : 0;
    const isLogic = !/^(ADD|SUB)/.test(operation);
    const sources = isLogic
      ? { first: operands.source(), ...this.second(literalBits) }
      : this.sources(shift, literalBits, operation.startsWith("ADD"));
    // A shift makes any literal long.
    return sources.literal === undefined || literalBits === SLOT_BITS ? { shift, ...sources } : sources;
  }

  /** Random operands seldom carry far or compare closely, so these are often related. */
  private sources(shift: number, literalBits: number, areInverse: boolean): Fields {
    const { core, operands, random } = this;
    const twins = shift === 0 && random.chance(0.65) ? operands.pickTwins(areInverse) : undefined;
    if (twins) return { first: twins[0], second: twins[1] };
    const first = operands.source();
    if (random.chance(0.05)) return { first, second: first };
    if (literalBits === SHORT_BITS || random.chance(0.75)) return { first, ...this.second(literalBits) };
    const value = shifted(core.register(first), shift, core.machine.width);
    return { first, literal: this.relatedLiteral(value, literalBits) };
  }

  private relatedLiteral(value: bigint, literalBits: number): number {
    return asLiteral(value ^ difference(this.random, Math.min(literalBits, this.core.machine.width)), literalBits);
  }

  private address(literalBits: number): Fields {
    const { core, operands, random } = this;
    if (random.chance(0.7)) return { first: random.chance(0.1) ? 0 : operands.source(), ...this.second(literalBits) };
    // The word of the last store, or another byte of it, or a place that differs in one bit.
    const { memory, machine } = core;
    const change = random.chance(0.8) ? random.below(memory.wordBytes) : 1 << random.below(machine.dataBits);
    const wanted = operands.stored ^ BigInt(change);
    const literal = asLiteral(wanted, literalBits);
    const hits = (base: bigint): boolean => memory.byteIndex(base | BigInt(literal)) === memory.byteIndex(wanted);
    const start = operands.source();
    const bases = core.registers.map((_, index) => index ^ start);
    return { first: bases.find((index) => hits(core.register(index))) ?? 0, literal };
  }

  private offset(): number {
    const { core, random } = this;
    const { codeBits } = core.machine;
    if (random.chance(0.25)) return random.below(24) - 8;
    // The bits above those of an address must make no difference.
    const excess = random.bits(OFFSET_BITS - codeBits) << BigInt(codeBits);
    return asLiteral(BigInt(randomCodeAddress(random, codeBits) - core.specials.PC) + excess, OFFSET_BITS);
  }
}
