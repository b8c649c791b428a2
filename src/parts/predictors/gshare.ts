import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { instance } from "../../dsl/instance.js";
import { COUNTER_OPTIONS, CounterTable, type CounterTableOptions } from "./counter-table.js";
import { globalHistory } from "./histories.js";
import { gshareIndex } from "./indexes.js";
import { checkSize } from "./sizes.js";

/** The form of a gshare, under the names of the built-in design's parameters. */
export interface GshareOptions extends CounterTableOptions {
  /** The length of the global history, from 0 to `indexBits`. */
  readonly historyBits: number;
  /** The newest outcome enters the lowest bit if it shifts left, which is the default, and else the highest. */
  readonly historyShift?: "left" | "right";
  /** Where a short history lies in the index. The default is the top. */
  readonly historyAlign?: "top" | "bottom";
}

export const GSHARE_OPTIONS: readonly (keyof GshareOptions)[] = [
  ...COUNTER_OPTIONS,
  "historyBits",
  "historyShift",
  "historyAlign",
];

/** A branch as a table sees it. */
export interface BranchSignals {
  /** Its address, at least as wide as the table's index. */
  readonly pc: UInt;
  /** While this is high, the clock edge trains on `taken`. */
  readonly train: Bit;
  /** Its outcome. */
  readonly taken: Bit;
}

/** What a gshare shows for a branch, in the same cycle. */
export interface GshareTable {
  /** High is taken. */
  readonly prediction: Bit;
  /** The counter that gives the prediction. */
  readonly counter: UInt;
  /** The global history, unless it has no bits. */
  readonly history: UInt | undefined;
}

/** Places a whole gshare: its counters as `name`, and its history beside them. */
export function gshareTable(name: string, options: GshareOptions, { pc, train, taken }: BranchSignals): GshareTable {
  checkOptions(options, GSHARE_OPTIONS);
  const { historyBits, historyShift, historyAlign, ...counters } = options;
  const Counters = CounterTable(counters);
  checkSize("gshareTable", "historyBits", historyBits, 0, counters.indexBits);
  const history = globalHistory(`${name}History`, historyBits, { shift: train, taken, direction: historyShift });
  const index = gshareIndex(pc, history, counters.indexBits, historyAlign);
  const { prediction, counter } = instance(name, Counters, { index, train, taken });
  return { prediction, counter, history };
}
