import { definePredictor, type Predictor } from "latchwork";
import { TwoLevel } from "./circuit.js";
import { TwoLevelModel } from "./model.js";
import { parameters } from "./parameters.js";

/** Counters indexed by a global or per-address history: GAg, GAs, PAg and PAs, tagged or tagless. */
export const twoLevel: Predictor<typeof parameters> = definePredictor({
  name: "two-level",
  summary: "Counters indexed by a global or per-address history: GAg, GAs, PAg and PAs, tagged or tagless",
  parameters,
  circuit: TwoLevel,
  model: (sizes) => new TwoLevelModel(sizes),
  storageBits: ({ scheme, historyBits, addressBits, historyTableBits, tagged, tagBits }) =>
    2 * 2 ** (historyBits + addressBits) +
    (scheme.startsWith("P") ? 2 ** historyTableBits * (historyBits + (tagged ? tagBits + 1 : 0)) : 0),
  scaling: { grow: "addressBits", search: ["historyBits", "historyTableBits"] },
});
