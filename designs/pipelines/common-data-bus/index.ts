import { defineDesign, type Design } from "latchwork";
import { CommonDataBus } from "./circuit.js";
import { commonDataBusModel } from "./model.js";
import { parameters } from "./parameters.js";
import { stimulus } from "./stimulus.js";

/** The IBM 360/91's tags, reservation stations and common data bus. */
export const commonDataBus: Design<typeof parameters> = defineDesign({
  name: "common-data-bus",
  summary: "The IBM 360/91's tags, reservation stations and common data bus",
  parameters,
  circuit: CommonDataBus,
  model: commonDataBusModel,
  stimulus,
});
