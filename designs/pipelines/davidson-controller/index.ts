import { defineDesign, type Design } from "latchwork";
import { DavidsonController } from "./circuit.js";
import { davidsonControllerModel } from "./model.js";
import { parameters } from "./parameters.js";
import { stimulus } from "./stimulus.js";

/** Davidson's shift register, which keeps tasks from colliding in the pipeline of any reservation table. */
export const davidsonController: Design<typeof parameters> = defineDesign({
  name: "davidson-controller",
  summary: "Davidson's shift register, which starts tasks without collisions in the pipeline of any reservation table",
  parameters,
  circuit: DavidsonController,
  model: davidsonControllerModel,
  stimulus,
});
