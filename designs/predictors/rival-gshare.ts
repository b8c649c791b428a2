import { type BranchSignals, gshareTable } from "latchwork/parts";

/** In the predictors of values and confidence, a chooser starts weakly for its first side, whatever `counterInit` is. */
export const CHOOSER_INIT = 1;

/** Places the gshare that those predictors override or judge. */
export const rivalGshare = (
  { indexBits, historyBits, counterInit }: Readonly<Record<"indexBits" | "historyBits" | "counterInit", number>>,
  branch: BranchSignals,
): ReturnType<typeof gshareTable> =>
  gshareTable("gshare", { indexBits, historyBits, align: "bottom", initial: counterInit }, branch);
