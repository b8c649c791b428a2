import { definePredictor, type Predictor } from "latchwork";
import { Bimode } from "./circuit.js";
import { BimodeModel } from "./model.js";
import { parameters } from "./parameters.js";

/** The bi-mode branch predictor: a choice table steers each branch to a taken or a not-taken bank. */
export const bimode: Predictor<typeof parameters> = definePredictor({
  name: "bimode",
  summary: "The bi-mode branch predictor: a choice table steers each branch to a taken or a not-taken bank",
  parameters,
  circuit: Bimode,
  model: (sizes) => new BimodeModel(sizes),
  storageBits: ({ indexBits, choiceBits }) => 4 * 2 ** indexBits + 2 * 2 ** choiceBits,
  // A choice table as large as both banks makes the whole a power of two, so it meets gshare at equal cost.
  scaling: { follow: { choiceBits: ({ indexBits }) => indexBits + 1 } },
});
