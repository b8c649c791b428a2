import { LatchworkError } from "../../../netlist/errors.js";
import { checkAnswer } from "../answers.js";
import type { CounterUse } from "../model.js";
import { Counts } from "./counts.js";
import { PairNumbers } from "./pair-numbers.js";

/** How static branches shared counters. */
export interface AliasingAnalysis {
  /** The branches that one counter predicted. */
  readonly branches: number;
  /** Those whose counter was last used by another static branch. */
  readonly aliased: number;
  /** Misses where a counter of the branch's own would have hit. */
  readonly destructive: number;
  /** Hits where it would have missed. */
  readonly constructive: number;
}

const MOST_TABLES = 256;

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
    const tableNumber = this.tables.get(table) ?? this.addTable(table);
    const counter = this.counters.numberOf(tableNumber, checkAnswer(index, 2 ** 32 - 1, "counter.index in explain()"));
    const stream = this.numbers.numberOf(counter, branch);
    this.counts.add(stream, taken, missed);

    const last = this.lastStreams[counter] ?? stream;
    this.lastStreams[counter] = stream;
    if (last !== stream) {
      const handover = this.handovers.numberOf(last, stream);
      this.handoverCounts[handover] = (this.handoverCounts[handover] ?? 0) + 1;
      this.aliasing.aliased++;
    }

    const [own, up] = [this.ownCounters[stream] ?? table.counterInit, taken ^ Number(inverted === true)];
    const ownMissed = (own >> (table.counterBits - 1)) ^ up;
    this.ownCounters[stream] = up || alwaysUp ? Math.min(own + 1, (1 << table.counterBits) - 1) : Math.max(own - 1, 0);
    this.aliasing.branches++;
    this.aliasing.destructive += missed & ~ownMissed;
    this.aliasing.constructive += ownMissed & ~missed;
  }

  private addTable(table: CounterUse["table"]): number {
    const bits = checkAnswer(table?.counterBits, 30, "counter.table.counterBits in explain()");
    checkAnswer(table.counterInit, 2 ** bits - 1, "counter.table.counterInit in explain()");
    if (this.tables.size === MOST_TABLES)
      throw new LatchworkError(
        `the predictor's model names over ${MOST_TABLES} tables in explain()`,
        "Give the same object each time for one table, as counterAt() does.",
      );
    return this.tables.set(table, this.tables.size).size - 1;
  }
}
