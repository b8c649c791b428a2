import { LatchworkError, type SourceLocation } from "../../netlist/errors.js";
import { completeRecord, type PartialRecord, type TraceField, type TraceRecord } from "./records.js";

/** Consecutive conditional branches. The arrays are reused for the next batch. */
export interface BranchBatch {
  /** How many there are; the arrays may be longer. */
  readonly count: number;
  /** The low 32 bits of each address, after the shift. */
  readonly pc: Uint32Array;
  /** 1 for taken, or 0. */
  readonly taken: Uint8Array;
}

/** The same stretch of a trace with all that its format tells, if that was asked for. */
export interface DecodedBatch extends BranchBatch {
  readonly kept: readonly TraceRecord[] | undefined;
  readonly fields: readonly TraceField[];
}

/** How many low address bits to drop. `"auto"` drops up to 2, as far as they are zero throughout the first batch. */
export type PcShift = number | "auto";

export const USUAL_PC_SHIFT = 2;

export interface DecoderOptions {
  /** How errors name the file. */
  readonly name: string;
  readonly pcShift: PcShift;
  /** Called once, at the first address in which the dropped bits are not all zero. */
  readonly onDroppedBits?: (place: SourceLocation) => void;
  readonly keepRecords?: boolean;
}

/** The most bytes that a decoder is given at once. No format has less than a byte for a branch. */
export const MOST_BYTES = 1 << 17;
/** A batch is handed on once it has this many branches. */
const FULL_BATCH = 1 << 15;
/** Or this many records. The larger number bounds the wait for enough branches to settle the shift. */
const [FULL_RECORDS, MOST_RECORDS] = [1 << 12, 1 << 20];

/** Turns the bytes of one format into branches. */
export abstract class TraceDecoder implements DecodedBatch {
  count: number = 0;
  readonly pc: Uint32Array = new Uint32Array(FULL_BATCH + MOST_BYTES);
  readonly taken: Uint8Array = new Uint8Array(FULL_BATCH + MOST_BYTES);
  kept: TraceRecord[] | undefined;
  /** The line that is being read, or 0 in a binary format. */
  line: number = 0;
  /** How many instructions the whole trace stands for, if its format says. */
  instructions: number | undefined;
  pcShift: number = 0;
  private droppedMask: number = 0;
  /** The upper halves of the addresses, while the shift is still open. */
  private highs: number[] | undefined;
  private readonly unshifted: Parameters<TraceDecoder["keep"]>[] = [];

  abstract readonly format: string;
  abstract readonly fields: readonly TraceField[];

  constructor(private readonly options: DecoderOptions) {
    if (options.pcShift === "auto") this.highs = [];
    else this.useShift(options.pcShift);
    if (options.keepRecords) this.kept = [];
  }

  get isFull(): boolean {
    return (
      this.count >= FULL_BATCH || (this.kept?.length ?? 0) >= FULL_RECORDS || this.unshifted.length >= MOST_RECORDS
    );
  }

  /** Called after a batch is handed on. */
  startBatch(): void {
    this.count = 0;
    this.kept &&= [];
  }

  /** Reads the whole records at the start of `bytes`, and says how many bytes they took. */
  abstract decode(bytes: Uint8Array): number;

  /** Takes the bytes that are left over at the end, and checks that the trace is whole. */
  abstract finish(rest: Uint8Array): void;

  error(problem: string, cure?: string): LatchworkError {
    return new LatchworkError(problem, cure, { file: this.options.name, line: this.line });
  }

  /** Called before a batch is handed on. */
  settleShift(): void {
    const { highs } = this;
    if (!highs) return;
    // Batches differ in length with the packing, so only a fixed number of branches has a say.
    const setBits = this.pc
      .subarray(0, Math.min(this.count, FULL_BATCH))
      .reduce((all, low) => all | low, 1 << USUAL_PC_SHIFT);
    this.useShift(Math.log2(setBits & -setBits));
    [this.highs, this.count] = [undefined, 0];
    highs.forEach((high, branch) => this.add(high, this.pc[branch], this.taken[branch]));
    for (const waiting of this.unshifted.splice(0)) this.keep(...waiting);
  }

  private useShift(pcShift: number): void {
    [this.pcShift, this.droppedMask] = [pcShift, 2 ** pcShift - 1];
  }

  protected add(high: number, low: number, taken: number): void {
    this.highs?.push(high);
    this.pc[this.count] = this.shifted(high, low);
    this.taken[this.count++] = taken;
  }

  /** Adds a record, if `kept` shows that they are wanted. Its two addresses are the low halves, before the shift. */
  protected keep(given: PartialRecord, pcHigh: number = 0, targetHigh: number = 0): void {
    if (this.highs) return void this.unshifted.push([given, pcHigh, targetHigh]);
    const [pc, target] = [this.shifted(pcHigh, given.pc), this.shifted(targetHigh, given.target ?? 0)];
    this.kept!.push(completeRecord(given, pc >>> 0, target >>> 0));
  }

  private shifted(high: number, low: number): number {
    const { pcShift } = this;
    if (low & this.droppedMask) {
      this.droppedMask = 0;
      this.options.onDroppedBits?.({ file: this.options.name, line: this.line });
    }
    return pcShift === 0 ? low : (low >>> pcShift) | (high << (32 - pcShift));
  }
}
