import { definePredictor, type Predictor } from "latchwork";
import { Combining } from "./circuit.js";
import { CombiningModel } from "./model.js";
import { parameters } from "./parameters.js";

/** Bimodal and gshare, with a chooser indexed by address. */
export const combining: Predictor<typeof parameters> = definePredictor({
  name: "combining",
  summary: "Bimodal and gshare, with a chooser indexed by address",
  parameters,
  circuit: Combining,
  model: (sizes) => new CombiningModel(sizes),
  storageBits: ({ indexBits }) => 8 * 2 ** indexBits,
});
