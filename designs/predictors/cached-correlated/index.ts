import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { CachedCorrelated } from "./circuit.js";
import { CachedModel } from "./model.js";
import { parameters } from "./parameters.js";
import { crowdedSets } from "./stimulus.js";
import { storageBits } from "./storage.js";

/** A two-level predictor that caches only the counters in use, over a default for each branch. */
export const cachedCorrelated: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "cached-correlated",
  summary: "A two-level predictor that caches only the counters in use, over a default for each branch",
  parameters,
  circuit: CachedCorrelated,
  model: (sizes) => new CachedModel(sizes),
  storageBits,
  // The baselines have no cache, and grow by their history alone.
  scaling: { grow: "cacheBits", search: ["historyBits"], follow: { btbBits: ({ cacheBits }) => cacheBits - 2 } },
  predicts: ({ targets }) => (targets ? "target" : "direction"),
  records: crowdedSets,
});
