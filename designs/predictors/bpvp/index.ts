import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { Bpvp } from "./circuit.js";
import { BpvpModel } from "./model.js";
import { parameters } from "./parameters.js";
import { bpvpBits } from "./storage.js";

/** A branch's condition on the guessed results of the instructions that feed it. */
export const bpvp: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "bpvp",
  summary: "A branch's condition on the guessed results of the instructions that feed it",
  parameters,
  needs: () => ["writes", "operands", "conditions"],
  circuit: Bpvp,
  model: (sizes) => new BpvpModel(sizes),
  storageBits: bpvpBits,
  // A value entry has about 128 bits, so a hybrid's gshare and chooser get half.
  scaling: { grow: "valueIndexBits", search: [], follow: { indexBits: ({ valueIndexBits }) => valueIndexBits + 5 } },
});
