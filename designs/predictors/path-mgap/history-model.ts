import type { TraceRecord } from "latchwork";
import type { PathParameters } from "./parameters.js";

const BITS_PER_RECORD = { path: 9, outcomes: 1, successors: 8 } as const;

/** The last branches, newest at the bottom. It has up to 45 bits, and so is kept as two words. */
export class PathHistoryModel {
  low: number = 0;
  high: number = 0;
  private readonly kind: PathParameters["history"];
  private readonly step: number;
  private readonly lowWordMask: number;
  private readonly highWordMask: number;

  constructor({ history, pathLength }: PathParameters) {
    this.kind = history;
    this.step = BITS_PER_RECORD[history];
    const ones = 2 ** (this.step * pathLength) - 1;
    this.lowWordMask = ones | 0;
    this.highWordMask = (ones / 2 ** 32) | 0;
  }

  push(record: TraceRecord): void {
    const { low, high, step } = this;
    this.high = ((high << step) | (low >>> (32 - step))) & this.highWordMask;
    this.low = ((low << step) | this.bitsOf(record)) & this.lowWordMask;
  }

  private bitsOf({ pc, taken, target }: TraceRecord): number {
    if (this.kind === "path") return ((pc & 255) << 1) | Number(taken);
    return this.kind === "outcomes" ? Number(taken) : (taken ? target : pc + 1) & 255;
  }
}
