import { defineDesign, type Design } from "latchwork";
import { CsaMultiplier } from "./circuit.js";
import { csaMultiplierModel } from "./model.js";
import { parameters } from "./parameters.js";
import { stimulus } from "./stimulus.js";

/** A multiplier that feeds four or eight bits a cycle down a row of carry-save adders. */
export const csaMultiplier: Design<typeof parameters> = defineDesign({
  name: "csa-multiplier",
  summary: "A multiplier that feeds four or eight bits a cycle down a pipeline of carry-save adders",
  parameters,
  circuit: CsaMultiplier,
  model: csaMultiplierModel,
  stimulus,
});
