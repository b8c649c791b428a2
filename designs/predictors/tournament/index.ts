import { definePredictor, type Predictor } from "latchwork";
import { Tournament } from "./circuit.js";
import { TournamentModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A local and a global predictor, with a chooser indexed by global history. */
export const tournament: Predictor<typeof parameters> = definePredictor({
  name: "tournament",
  summary: "A local and a global predictor, with a chooser indexed by global history",
  parameters,
  circuit: Tournament,
  model: (sizes) => new TournamentModel(sizes),
  storageBits: ({ indexBits, choiceBits, localHistoryBits, historyTableBits }) =>
    2 * (2 ** indexBits + 2 ** choiceBits + 2 ** localHistoryBits) + localHistoryBits * 2 ** historyTableBits,
  // The proportions of the default size.
  scaling: {
    follow: { localHistoryBits: ({ indexBits }) => indexBits - 2, historyTableBits: ({ indexBits }) => indexBits - 2 },
  },
});
