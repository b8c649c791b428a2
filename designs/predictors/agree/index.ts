import { definePredictor, type Predictor } from "latchwork";
import { Agree } from "./circuit.js";
import { AgreeModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A gshare whose counters say whether a branch will follow its first outcome. */
export const agree: Predictor<typeof parameters> = definePredictor({
  name: "agree",
  summary: "A gshare whose counters say whether a branch will follow its first outcome",
  parameters,
  circuit: Agree,
  model: (sizes) => new AgreeModel(sizes),
  storageBits: ({ indexBits, btbBits }) => 2 * 2 ** indexBits + 2 ** btbBits,
});
