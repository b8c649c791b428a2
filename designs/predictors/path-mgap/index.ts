import { bitsFor, defineRecordPredictor, type RecordPredictor } from "latchwork";
import { PC_BITS } from "../common-parameters.js";
import { PathMgap } from "./circuit.js";
import { historyBitsOf } from "./history.js";
import { PathModel } from "./model.js";
import { parameters, type PathParameters } from "./parameters.js";
import { crowdedLoops } from "./stimulus.js";

function storageBits(sizes: PathParameters): number {
  const historyBits = historyBitsOf(sizes);
  const [validAndKey, targetAndCounter] = [1 + PC_BITS + historyBits, (sizes.targets ? PC_BITS : 0) + 2];
  return sizes.entries * (validAndKey + targetAndCounter + bitsFor(sizes.entries)) + historyBits;
}

/** An associative table keyed by the addresses and outcomes of the last few branches. */
export const pathMgap: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "path-mgap",
  summary: "An associative table keyed by the addresses and outcomes of the last few branches",
  parameters,
  circuit: PathMgap,
  model: (sizes) => new PathModel(sizes),
  storageBits,
  scaling: { grow: "entries", search: ["pathLength"] },
  predicts: ({ targets }) => (targets ? "target" : "direction"),
  needs: ({ history }) => (history === "successors" ? ["targets"] : []),
  records: crowdedLoops,
});
