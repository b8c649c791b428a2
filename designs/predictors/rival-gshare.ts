import { type BranchSignals, gshareTable } from "latchwork/parts";

/** In the predictors of values and confidence, counters and choosers start weakly low. */
export const WEAKLY_LOW = 1;

/** Places the gshare that those predictors override or judge. */
export const rivalGshare = (
  { indexBits, historyBits }: { readonly indexBits: number; readonly historyBits: number },
  branch: BranchSignals,
): ReturnType<typeof gshareTable> =>
  gshareTable("gshare", { indexBits, historyBits, align: "bottom", initial: WEAKLY_LOW }, branch);
