import { defineDesign, type Design, type Module } from "latchwork";
import { ScalpIssuer } from "./circuit.js";
import { issuerModel } from "./model.js";
import { parameters } from "./parameters.js";
import type { IssuerPorts } from "./ports.js";
import { issuerStimulus } from "./stimulus.js";

/** SCALP's clockless instruction issuer, which sends up to five instructions to their units at once. */
export const scalpIssuer: Design<typeof parameters, Module<IssuerPorts>> = defineDesign({
  name: "scalp-issuer",
  summary: "SCALP's clockless instruction issuer: five tokens send five instructions to their units at once",
  parameters,
  circuit: ScalpIssuer,
  model: issuerModel,
  stimulus: issuerStimulus,
});
