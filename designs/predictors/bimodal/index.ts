import { definePredictor, type Predictor } from "latchwork";
import { Bimodal } from "./circuit.js";
import { BimodalModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A table of saturating counters, indexed by address. */
export const bimodal: Predictor<typeof parameters> = definePredictor({
  name: "bimodal",
  summary: "A table of saturating counters, indexed by address",
  parameters,
  circuit: Bimodal,
  model: (sizes) => new BimodalModel(sizes),
  storageBits: ({ indexBits, counterBits }) => counterBits * 2 ** indexBits,
});
