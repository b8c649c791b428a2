import { bitsFor, definePredictor, type Predictor } from "latchwork";
import { AliasDetector } from "./circuit.js";
import { AliasDetectorModel } from "./model.js";
import { parameters } from "./parameters.js";

/** A GAs whose contested counters hand their branches to a bimodal backup. */
export const aliasDetector: Predictor<typeof parameters> = definePredictor({
  name: "alias-detector",
  summary: "A GAs whose contested counters hand their branches to a bimodal backup",
  parameters,
  circuit: AliasDetector,
  model: (sizes) => new AliasDetectorModel(sizes),
  storageBits: ({ indexBits, backupBits, watched }) =>
    9 * 2 ** indexBits + 2 * 2 ** backupBits + watched * (indexBits + 1 + bitsFor(watched)),
});
