import { defineProcessor, type Processor } from "latchwork";
import { inOrderProcessor } from "../in-order/processor.js";
import { mipsLanguage, mipsMachine } from "../mips/processor.js";
import { LuiPipe } from "./circuit.js";
import { luiHazards } from "./model.js";
import { luiStages, parameters } from "./parameters.js";

/** The classic MIPS I pipeline, with a load-use interlock. */
export const luiPipe: Processor<typeof parameters> = defineProcessor({
  name: "lui-pipe",
  summary: "The classic MIPS pipeline, with a load-use interlock and a data cache of N cycles",
  parameters,
  circuit: LuiPipe,
  ...mipsLanguage<typeof parameters>((sizes) => sizes),
  ...inOrderProcessor<typeof parameters>((sizes) =>
    mipsMachine(sizes, luiStages(sizes), () => luiHazards(sizes.cacheCycles)),
  ),
});
