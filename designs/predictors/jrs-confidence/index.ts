import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { baseStorageBits, frontEnd, records } from "../confidence/definition.js";
import { JrsConfidence } from "./circuit.js";
import { JrsModel } from "./model.js";
import { type JrsParameters, parameters } from "./parameters.js";

function estimatorBits({ scheme, indexBits, counterBits, patternBits }: JrsParameters): number {
  if (scheme === "smith") return 0;
  return 2 ** indexBits * (scheme === "tyson" ? patternBits : counterBits);
}

/** A predictor whose confidence is the run of right predictions, for gating fetch. */
export const jrsConfidence: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "jrs-confidence",
  summary: "A predictor whose confidence is the run of right predictions, for gating fetch",
  parameters,
  circuit: JrsConfidence,
  model: (sizes) => new JrsModel(sizes),
  storageBits: (sizes) => estimatorBits(sizes) + baseStorageBits(sizes),
  // The paper's proportions: 8K estimates for 64K counters.
  scaling: { grow: "indexBits", search: [], follow: { baseBits: ({ indexBits }) => indexBits + 3 } },
  frontEnd,
  records,
});
