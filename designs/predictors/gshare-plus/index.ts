import { definePredictor, type Predictor } from "latchwork";
import { GsharePlus } from "./circuit.js";
import { GsharePlusModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A gshare behind a table that answers for one-way branches. */
export const gsharePlus: Predictor<typeof parameters> = definePredictor({
  name: "gshare-plus",
  summary: "A gshare behind a table that answers for one-way branches",
  parameters,
  circuit: GsharePlus,
  model: (sizes) => new GsharePlusModel(sizes),
  storageBits: ({ indexBits }) => 4 * 2 ** indexBits,
});
