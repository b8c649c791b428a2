import { definePredictor, type Predictor } from "latchwork";
import { BimodePlus } from "./circuit.js";
import { BimodePlusModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A bi-mode predictor that keeps one-way branches out of its direction banks. */
export const bimodePlus: Predictor<typeof parameters> = definePredictor({
  name: "bimode-plus",
  summary: "A bi-mode predictor that keeps one-way branches out of its direction banks",
  parameters,
  circuit: BimodePlus,
  model: (sizes) => new BimodePlusModel(sizes),
  storageBits: ({ indexBits, choiceBits }) => 4 * 2 ** indexBits + 3 * 2 ** choiceBits,
});
