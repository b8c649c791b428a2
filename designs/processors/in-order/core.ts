import type { Counts, RecordKind } from "latchwork";
import { beyondMemory, type Warning } from "../../shared/models/address-warnings.js";
import type { Comparison } from "../../shared/models/trace-records.js";
import type { Memories } from "./memories.js";

/** The cycles that are lost before an instruction. The squashes come first. */
export interface Gap {
  readonly squashes: number;
  readonly stalls: number;
}

export interface Write {
  readonly index: number;
  readonly value: number;
}

export interface Access {
  readonly address: number;
  readonly reads: boolean;
  /** The whole word that it leaves in the memory. */
  readonly stored?: number;
}

export const ENDS_IN_SLOT: Warning = {
  problem: "this is in the delay slot of a branch that was taken, so the program ends before it gets there",
  cure: "Put a nop before it.",
};

/** What one instruction did. */
export interface Effects {
  readonly address: number;
  /** By the name of the port that shows each. */
  readonly writes: Record<string, Write>;
  access?: Access;
  /** Of a branch or a jump. An untaken branch has a target too. */
  transfer?: { readonly kind: RecordKind; readonly taken: boolean; readonly target: number };
  /** What a conditional branch or a set-on-compare tested. */
  comparison?: Comparison;
  /** What a special register kept of a value that was written to it. */
  specialResult?: Write;
  /** It changed the flow of control. */
  steers?: boolean;
  /** It stopped the processor, with this cause. */
  stop?: number;
  warning?: Warning;
  /** The processor's own outputs, in the cycle in which it commits. */
  ports?: Record<string, bigint | null>;
}

/**
 * A processor that runs one whole instruction at a time, and works out when a pipeline would commit it: in the last
 * stage before WB, where it reads or writes the data memory.
 */
export abstract class Core<Instruction = unknown> {
  readonly registers: Int32Array = new Int32Array(32);
  /** The address of the next instruction. */
  pc: number = 0;
  /** When the last instruction committed. The first is fetched in cycle 0. */
  cycle: number;
  stopped: boolean = false;
  private readonly lost: { stalls: number; squashes: number } = { stalls: 0, squashes: 0 };

  /** The next instruction, once it has been decoded, and the gap before it. */
  private upcoming: { readonly instruction: Instruction | undefined; readonly gap: Gap } | undefined;

  constructor(
    readonly memories: Memories,
    private readonly stageCount: number,
  ) {
    this.cycle = stageCount - 3;
  }

  /** The instruction at `pc`, or nothing if it is illegal. */
  protected abstract decodeNext(): Instruction | undefined;

  /** It changes nothing, since the run may end before the instruction commits. */
  protected abstract gapBefore(instruction: Instruction | undefined): Gap;

  protected abstract execute(instruction: Instruction | undefined, effects: Effects): void;

  gap(): Gap {
    if (!this.upcoming) {
      const instruction = this.decodeNext();
      this.upcoming = { instruction, gap: this.gapBefore(instruction) };
    }
    return this.upcoming.gap;
  }

  step(): Effects {
    const { squashes, stalls } = this.gap();
    this.lost.squashes += squashes;
    this.lost.stalls += stalls;
    this.cycle += squashes + stalls + 1;
    const effects: Effects = { address: this.pc, writes: {} };
    this.execute(this.upcoming!.instruction, effects);
    this.upcoming = undefined;
    this.stopped = effects.stop !== undefined;
    return effects;
  }

  /** Back to address 0. Registers and memories keep their values. */
  restart(): void {
    this.pc = 0;
    this.upcoming = undefined;
    this.cycle = this.stageCount - 3;
    this.stopped = false;
  }

  counts(): Counts {
    return { ...this.lost };
  }

  /** The values of the machine's `otherRegisters`. */
  otherRegisters(): Readonly<Record<string, number>> {
    return {};
  }

  protected setRegister(effects: Effects, port: string, index: number, value: number): void {
    if (index === 0) return;
    this.registers[index] = value;
    effects.writes[port] = { index, value: value >>> 0 };
  }

  /** Small negative addresses pass, since a stack pointer that starts at 0 reaches the top of the memory by them. */
  protected checkRange(effects: Effects, signedAddress: number): void {
    const bytes = 4 * this.memories.data.words.length;
    if (signedAddress >= -bytes && signedAddress < bytes) return;
    effects.warning = beyondMemory(effects.access!.address, bytes);
  }
}
