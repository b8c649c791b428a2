import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { bpvpBits } from "../bpvp/storage.js";
import { Bpru } from "./circuit.js";
import { BpruModel } from "./model.js";
import { parameters } from "./parameters.js";
import { reversalRecords } from "./stimulus.js";

const COUNTER_BITS = 3;

/** BPVP, reversed where a doubted value on a path has mostly misled it. */
export const bpru: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "bpru",
  summary: "BPVP, reversed where a doubted value on a path has mostly misled it",
  parameters,
  needs: () => ["writes", "operands", "conditions", "jumps"],
  circuit: Bpru,
  model: (sizes) => new BpruModel(sizes),
  records: reversalRecords,
  storageBits: (sizes) =>
    bpvpBits(sizes) +
    (sizes.reversalTagBits + COUNTER_BITS) * sizes.reversalWays * 2 ** sizes.reversalSetBits +
    sizes.pathBits,
  // A value entry and a reversal set each have about 128 bits. A hybrid's gshare and chooser cost as much as both.
  scaling: {
    grow: "valueIndexBits",
    search: [],
    follow: {
      indexBits: ({ valueIndexBits }) => valueIndexBits + 6,
      reversalSetBits: ({ valueIndexBits }) => valueIndexBits,
    },
  },
});
