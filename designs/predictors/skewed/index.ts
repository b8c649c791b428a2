import { definePredictor, type Predictor } from "latchwork";
import { Skewed } from "./circuit.js";
import { SkewedModel } from "./model.js";
import { parameters } from "./parameters.js";

/** Three banks of counters under different hashes, and a majority vote. */
export const skewed: Predictor<typeof parameters> = definePredictor({
  name: "skewed",
  summary: "Three banks of counters under different hashes, and a majority vote",
  parameters,
  circuit: Skewed,
  model: (sizes) => new SkewedModel(sizes),
  storageBits: ({ indexBits }) => 6 * 2 ** indexBits,
});
