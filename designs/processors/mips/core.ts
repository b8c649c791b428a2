import type { Counts } from "latchwork";
import { Core, type Effects, ENDS_IN_SLOT, type Gap } from "../in-order/core.js";
import type { Memories } from "../in-order/memories.js";
import { Cause, decode, EXIT_SERVICE, formOf, type Instruction, type Mnemonic, RA, TRANSFERS, V0 } from "./isa.js";
import { comparisonOf, kindOfJump } from "./records.js";
import { ACCESS_BYTES, CONDITIONS, overflows, RESULTS } from "./semantics.js";

/** A branch or a jump. */
export interface Transfer {
  readonly address: number;
  /** The outcome, if it is conditional. */
  readonly taken?: boolean;
  /** It jumps through a register that an instruction at most N cycles ahead of it writes. */
  readonly hasLateTarget: boolean;
}

/** All that tells one pipe from the other, cycle for cycle. */
export interface Hazards {
  readonly cacheCycles: number;
  /** Whether a result of this kind makes a use of this kind wait for N cycles after it. */
  readonly interlocks: (producer: { isLoad: boolean }, use: { isBase: boolean }) => boolean;
  /** Whether the pipe fetches the wrong way after a transfer that commits in `cycle`. */
  mispredicts(transfer: Transfer, cycle: number): boolean;
  /** A run has ended. */
  drain?(): void;
}

type Known = Instruction & { readonly name: Mnemonic };

function sourcesOf({ name, rs, rt }: Known): number[] {
  const form = formOf(name);
  if (name === "syscall") return [V0];
  if (form === "load") return [rs];
  if (form === "store") return [rs, rt];
  const readsRt = form.includes("rt") && !form.startsWith("rt");
  return [...(form.includes("rs") ? [rs] : []), ...(readsRt ? [rt] : [])];
}

/** The MIPS subset, with the timing of either pipe. */
export class MipsCore extends Core<Known> {
  /** Set while the next instruction is in a delay slot: where control goes after it. */
  afterSlot: number | undefined;
  private readonly producers: ({ cycle: number; isLoad: boolean } | undefined)[] = [];
  /** The first cycle in which the right path can commit, after a misprediction. */
  private resumesAt: number = 0;
  private wasTaken: boolean = false;
  private branches: number = 0;
  private mispredictions: number = 0;

  constructor(
    memories: Memories,
    private readonly hazards: Hazards,
  ) {
    super(memories, hazards.cacheCycles + 4);
  }

  protected gapBefore(instruction: Known | undefined): Gap {
    const squashes = this.afterSlot === undefined ? Math.max(0, this.resumesAt - this.cycle - 1) : 0;
    if (!instruction) return { squashes, stalls: 0 };
    const waits = sourcesOf(instruction).map((source, position) => {
      const producer = this.producers[source];
      const isBase = position === 0 && instruction.name in ACCESS_BYTES;
      if (!producer || !this.hazards.interlocks(producer, { isBase })) return 0;
      const distance = this.cycle + 1 + squashes - producer.cycle;
      return this.hazards.cacheCycles - distance + 1;
    });
    return { squashes, stalls: Math.max(0, ...waits) };
  }

  override restart(): void {
    super.restart();
    this.afterSlot = undefined;
    this.producers.length = 0;
    this.resumesAt = 0;
    this.hazards.drain?.();
  }

  override counts(): Counts {
    return { ...super.counts(), branches: this.branches, mispredictions: this.mispredictions };
  }

  protected execute(instruction: Known | undefined, effects: Effects): void {
    const following = (this.pc + 4) >>> 0;
    const isAfterTaken = this.afterSlot !== undefined && this.wasTaken;
    this.pc = this.afterSlot ?? following;
    this.afterSlot = undefined;
    if (!instruction) effects.stop = Cause.reserved;
    else if (instruction.name in RESULTS) this.compute(instruction, effects);
    else if (instruction.name in ACCESS_BYTES) this.access(instruction, effects);
    else if (formOf(instruction.name) !== "code") this.transfer(instruction, effects);
    else effects.stop = instruction.name === "break" || this.registers[V0] === EXIT_SERVICE ? Cause.end : Cause.syscall;
    if (effects.stop === Cause.end && isAfterTaken) effects.warning = ENDS_IN_SLOT;
  }

  /** Nothing, for a reserved instruction. A transfer in a delay slot is one. */
  protected decodeNext(): Known | undefined {
    const instruction = decode(this.memories.code.read(this.pc));
    if (instruction.name === undefined) return undefined;
    return this.afterSlot !== undefined && TRANSFERS.includes(formOf(instruction.name))
      ? undefined
      : (instruction as Known);
  }

  private produce(effects: Effects, index: number, value: number, isLoad: boolean = false): void {
    this.setRegister(effects, "write", index, value);
    if (index !== 0) this.producers[index] = { cycle: this.cycle, isLoad };
  }

  private compute(instruction: Known, effects: Effects): void {
    const { name, rs, rt, rd } = instruction;
    const value = RESULTS[name]!(this.registers[rs], this.registers[rt], instruction);
    effects.comparison = comparisonOf(instruction, this.registers);
    if (overflows(instruction, this.registers)) effects.stop = Cause.overflow;
    else this.produce(effects, formOf(name).startsWith("rd") ? rd : rt, value);
  }

  private access({ name, rs, rt, immediate }: Known, effects: Effects): void {
    const { data } = this.memories;
    const [address, bytes, isLoad] = [
      (this.registers[rs] + immediate) >>> 0,
      ACCESS_BYTES[name]!,
      formOf(name) === "load",
    ];
    if (address % bytes !== 0) {
      effects.stop = isLoad ? Cause.loadAddress : Cause.storeAddress;
      return;
    }
    const [word, below, spare] = [data.read(address), 8 * (address % 4), 32 - 8 * bytes];
    if (isLoad) {
      const atTop = word << (spare - below);
      this.produce(effects, rt, name.endsWith("u") ? atTop >>> spare : atTop >> spare, true);
      effects.access = { address, reads: true };
    } else {
      const mask = (-1 >>> spare) << below;
      const stored = ((word & ~mask) | ((this.registers[rt] << below) & mask)) >>> 0;
      data.write(address, stored);
      effects.access = { address, reads: false, stored };
    }
    this.checkRange(effects, address | 0);
  }

  private transfer(instruction: Known, effects: Effects): void {
    const { name, rs, rt, rd, immediate, target } = instruction;
    const { cycle, hazards, registers, pc: slot } = this;
    const isIndirect = name === "jr" || name === "jalr";
    const taken = CONDITIONS[name]?.(registers[rs], registers[rt], instruction);
    let destination = slot + 4 * (taken ? immediate : 1);
    if (taken === undefined) destination = isIndirect ? registers[rs] : (slot & 0xf0000000) | (4 * target);
    if (destination % 4 !== 0) {
      effects.stop = Cause.loadAddress;
      return;
    }
    if (name === "jr" && rs === RA && destination === 0)
      effects.warning = {
        problem: "$ra is 0, so this starts the program again",
        cure: "Nothing calls main: end it with break.",
      };
    const hasLateTarget = isIndirect && cycle - (this.producers[rs]?.cycle ?? -Infinity) <= hazards.cacheCycles;
    this.branches++;
    if (hazards.mispredicts({ address: effects.address, taken, hasLateTarget }, cycle)) {
      this.mispredictions++;
      this.resumesAt = cycle + 2 + hazards.cacheCycles;
    }
    effects.comparison = comparisonOf(instruction, registers);
    effects.transfer =
      taken === undefined
        ? { kind: kindOfJump(instruction), taken: true, target: destination >>> 0 }
        : { kind: "conditional", taken, target: (slot + 4 * immediate) >>> 0 };
    if (name === "jalr" || name.endsWith("al")) this.produce(effects, name === "jalr" ? rd : RA, slot + 4);
    this.afterSlot = destination >>> 0;
    effects.steers = this.wasTaken = taken ?? true;
  }
}
