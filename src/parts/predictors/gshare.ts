import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { instance } from "../../dsl/instance.js";
import { CounterTable, type CounterTableOptions } from "./counter-table.js";
import { globalHistory } from "./histories.js";
import { gshareIndex } from "./indexes.js";

export interface GshareTableOptions extends CounterTableOptions<number> {
  readonly historyBits: number;
  /** Where a short history lies in the index; the default is the top. */
  readonly align?: "top" | "bottom";
}

/** A branch as a table sees it. While `train` is high, the clock edge trains on `taken`. */
export interface BranchSignals {
  readonly pc: UInt;
  readonly train: Bit;
  readonly taken: Bit;
}

/** Places a whole gshare: its counters as `name`, and its history beside them. */
export function gshareTable(
  name: string,
  options: GshareTableOptions,
  { pc, train, taken }: BranchSignals,
): { readonly prediction: Bit; readonly counter: UInt; readonly history: UInt | undefined } {
  checkOptions(options, ["indexBits", "historyBits", "align", "counterBits", "initial"]);
  const { historyBits, align, ...counters } = options;
  const history = globalHistory(`${name}History`, historyBits, { shift: train, taken });
  const index = gshareIndex(pc, history, counters.indexBits, align);
  const { prediction, counter } = instance(name, CounterTable(counters), { index, train, taken });
  return { prediction, counter, history };
}
