import type { CounterUse } from "../model.js";
import { Counts } from "./counts.js";
import { PairNumbers } from "./pair-numbers.js";

export interface AliasingAnalysis {
  /** The branches that one counter predicted. */
  readonly branches: number;
  /** Those whose counter was last used by another static branch. */
  readonly aliased: number;
  /** Misses where a counter of the branch's own would have hit, and hits where it would have missed. */
  readonly destructive: number;
  readonly constructive: number;
}

/** Splits a trace into streams, one for each static branch and each counter that predicts it. */
export class Streams {
  /** Each stream's counter and static branch. */
  readonly numbers: PairNumbers = new PairNumbers();
  readonly counts: Counts = new Counts();
  /** Pairs of streams that used a counter one after the other, and how often. */
  readonly handovers: PairNumbers = new PairNumbers();
  readonly handoverCounts: number[] = [];
  readonly counters: PairNumbers = new PairNumbers();
  readonly aliasing: { -readonly [Key in keyof AliasingAnalysis]: number } = {
    branches: 0,
    aliased: 0,
    destructive: 0,
    constructive: 0,
  };
  private readonly tables: Map<object, number> = new Map();
  private readonly lastStreams: number[] = [];
  private readonly ownCounters: number[] = [];

  add(branch: number, { table, index, inverted, alwaysUp }: CounterUse, taken: number, missed: number): void {
    if (!this.tables.has(table)) this.tables.set(table, this.tables.size);
    const counter = this.counters.numberOf(this.tables.get(table)!, index);
    const stream = this.numbers.numberOf(counter, branch);
    this.counts.add(stream, taken, missed);

    const last = this.lastStreams[counter] ?? stream;
    this.lastStreams[counter] = stream;
    if (last !== stream) {
      const handover = this.handovers.numberOf(last, stream);
      this.handoverCounts[handover] = (this.handoverCounts[handover] ?? 0) + 1;
      this.aliasing.aliased++;
    }

    const [own, up] = [this.ownCounters[stream] ?? table.initial, taken ^ Number(inverted === true)];
    const ownMissed = (own >> (table.bits - 1)) ^ up;
    this.ownCounters[stream] = up || alwaysUp ? Math.min(own + 1, (1 << table.bits) - 1) : Math.max(own - 1, 0);
    this.aliasing.branches++;
    this.aliasing.destructive += missed & ~ownMissed;
    this.aliasing.constructive += ownMissed & ~missed;
  }
}
