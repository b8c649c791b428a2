import { type Bit, instance, type UInt } from "latchwork";
import { CounterTable, globalHistory, gshareIndex } from "latchwork/parts";
import type { BackwardBranchParameters } from "../parameters.js";

export interface Branch {
  /** High when the cycle holds a conditional branch. */
  readonly train: Bit;
  readonly pc: UInt;
  readonly taken: Bit;
}

/** Places the gshare that answers when the added table does not. It trains on every conditional branch. */
export function conventionalPredictor(
  { indexBits, historyBits }: BackwardBranchParameters,
  { train, pc, taken }: Branch,
): { readonly prediction: Bit; readonly history: UInt | undefined } {
  const history = globalHistory("global", historyBits, { shift: train, taken });
  const index = gshareIndex(pc, history, indexBits, "bottom");
  const { prediction } = instance("gshare", CounterTable({ indexBits, initial: 1 }), { index, train, taken });
  return { prediction, history };
}
