import { definePredictor, type Predictor } from "latchwork";
import { Filter } from "./circuit.js";
import { FilterModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A gshare from which branches in a long run of one outcome are kept out. */
export const filter: Predictor<typeof parameters> = definePredictor({
  name: "filter",
  summary: "A gshare from which branches in a long run of one outcome are kept out",
  parameters,
  circuit: Filter,
  model: (sizes) => new FilterModel(sizes),
  storageBits: ({ indexBits, btbBits, runBits }) => 2 * 2 ** indexBits + (runBits + 1) * 2 ** btbBits,
});
