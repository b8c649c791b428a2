import { bitsFor, defineSpeculativePredictor, type Module, type Predictor, type SpeculativePorts } from "latchwork";
import { HistoryFixup } from "./circuit.js";
import { HistoryFixupModel } from "./model.js";
import { type HistoryFixupParameters, isLocal, parameters } from "./parameters.js";
import { withTightLoops } from "./stimulus.js";

/** What a scheme adds to the counters and the table of histories. */
function repairBits({ scheme, inFlight, historyBits, historyTableBits, pendingBits }: HistoryFixupParameters): number {
  if (scheme === "G1" || scheme === "G2" || scheme === "G4") return inFlight * historyBits;
  if (scheme === "G3") return inFlight + bitsFor(inFlight);
  if (scheme === "L1") return inFlight * historyBits * 2 ** historyTableBits;
  if (scheme === "L2" || scheme === "L4") return inFlight * (historyTableBits + historyBits);
  return scheme === "L3" ? (pendingBits + bitsFor(pendingBits + 1)) * 2 ** historyTableBits : 0;
}

/** A gshare or PAs with branches in flight, and eight ways to repair its history after a misprediction. */
export const historyFixup: Predictor<typeof parameters, Module<SpeculativePorts>> = defineSpeculativePredictor({
  name: "history-fixup",
  summary: "A gshare or PAs with branches in flight, and eight ways to repair its history after a misprediction",
  parameters,
  circuit: HistoryFixup,
  model: (sizes) => new HistoryFixupModel(sizes),
  inFlight: ({ inFlight }) => inFlight,
  branches: (_, random, pcWidth) => withTightLoops(random, pcWidth),
  storageBits: (sizes) =>
    2 * 2 ** sizes.indexBits +
    (isLocal(sizes.scheme) ? sizes.historyBits * 2 ** sizes.historyTableBits : 0) +
    repairBits(sizes),
});
