import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { baseStorageBits, frontEnd, records } from "../confidence/definition.js";
import { PerceptronConfidence } from "./circuit.js";
import { PerceptronModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A predictor whose misses a perceptron learns to foresee, for gating fetch and reversing. */
export const perceptronConfidence: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "perceptron-confidence",
  summary: "A predictor whose misses a perceptron learns to foresee, for gating fetch and reversing",
  parameters,
  circuit: PerceptronConfidence,
  model: (sizes) => new PerceptronModel(sizes),
  storageBits: (sizes) => sizes.rows * sizes.weightBits * (sizes.historyBits + 1) + baseStorageBits(sizes),
  // The paper's proportions: 128 rows for 64K counters. Rounding up makes the rows that fit a power of two.
  scaling: { grow: "rows", search: [], follow: { baseBits: ({ rows }) => Math.ceil(Math.log2(rows)) + 9 } },
  frontEnd,
  records,
});
