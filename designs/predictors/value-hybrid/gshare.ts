import { type Bit, instance, type UInt } from "latchwork";
import { CounterTable, globalHistory, gshareIndex } from "latchwork/parts";

/** Counters and choosers start weakly low here. */
export const WEAKLY_LOW = 1;

export interface BranchPorts {
  readonly pc: UInt;
  readonly train: Bit;
  readonly taken: Bit;
}

/** Places the gshare with which a value path competes, and gives its prediction. */
export function rivalGshare(
  { indexBits, historyBits }: { readonly indexBits: number; readonly historyBits: number },
  { pc, train, taken }: BranchPorts,
): Bit {
  const history = globalHistory("global", historyBits, { shift: train, taken });
  const index = gshareIndex(pc, history, indexBits, "bottom");
  return instance("gshare", CounterTable({ indexBits, initial: WEAKLY_LOW }), { index, train, taken }).prediction;
}
