import { definePredictor, type Predictor } from "latchwork";
import { Gshare } from "./circuit.js";
import { gshareModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A table of counters, indexed by address XOR global history. */
export const gshare: Predictor<typeof parameters> = definePredictor({
  name: "gshare",
  summary: "A table of counters, indexed by address XOR global history",
  parameters,
  circuit: Gshare,
  model: gshareModel,
  storageBits: ({ indexBits, counterBits }) => counterBits * 2 ** indexBits,
});
