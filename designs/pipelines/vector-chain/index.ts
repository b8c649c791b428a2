import { defineDesign, type Design } from "latchwork";
import { VectorChain } from "./circuit.js";
import { vectorChainModel } from "./model.js";
import { parameters } from "./parameters.js";
import { stimulus } from "./stimulus.js";

/** The CRAY-1's vector registers and pipelined units, with chaining or without. */
export const vectorChain: Design<typeof parameters> = defineDesign({
  name: "vector-chain",
  summary: "The CRAY-1's vector registers and pipelined units, with chaining",
  parameters,
  circuit: VectorChain,
  model: vectorChainModel,
  stimulus,
});
