import { defineDesign, type Design } from "latchwork";
import { EarlePipe } from "./circuit.js";
import { earlePipeModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A pipeline of Earle latches on one narrow clock pulse, for the bounds on clock rate and skew. */
export const earlePipe: Design<typeof parameters> = defineDesign({
  name: "earle-pipe",
  summary: "A pipeline of Earle latches on one narrow clock pulse, for the classical bounds on rate and skew",
  parameters,
  circuit: EarlePipe,
  model: earlePipeModel,
});
