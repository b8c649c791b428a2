import { defineDesign, type Design } from "latchwork";
import { ConvergenceDivider } from "./circuit.js";
import { convergenceDividerModel } from "./model.js";
import { parameters } from "./parameters.js";
import { stimulus } from "./stimulus.js";

/** Division by driving the divisor towards 1, on one pipelined multiplier. */
export const convergenceDivider: Design<typeof parameters> = defineDesign({
  name: "convergence-divider",
  summary: "Division by driving the divisor towards 1, with both products on one pipelined multiplier",
  parameters,
  circuit: ConvergenceDivider,
  model: convergenceDividerModel,
  stimulus,
});
