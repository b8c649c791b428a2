// The gshare that the predictors of values and confidence override or judge, as options for its part and its model.
import type { CounterTableOptions, GshareOptions } from "latchwork/parts";

export const rivalGshare = ({
  indexBits,
  historyBits,
  counterInit,
}: Readonly<Record<"indexBits" | "historyBits" | "counterInit", number>>): GshareOptions => ({
  indexBits,
  historyBits,
  historyAlign: "bottom",
  counterInit,
});

/** A chooser beside it starts weakly for its first side, whatever `counterInit` is. */
export const rivalChooser = (indexBits: number): CounterTableOptions => ({ indexBits, counterInit: 1 });
