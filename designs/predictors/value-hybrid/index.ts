import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { ValueHybrid } from "./circuit.js";
import { ValueHybridModel } from "./model.js";
import { parameters } from "./parameters.js";
import { operandRecords } from "./stimulus.js";
import { valueTableBits } from "./storage.js";

const OPCODE_BITS = 6;

/** A gshare, or the branch's own condition on guesses of its operands. */
export const valueHybrid: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "value-hybrid",
  summary: "A gshare, or the branch's own condition on guesses of its operands",
  parameters,
  needs: () => ["operands", "conditions"],
  circuit: ValueHybrid,
  model: (sizes) => new ValueHybridModel(sizes),
  records: operandRecords,
  storageBits: (sizes) =>
    2 * valueTableBits(sizes) +
    2 * 2 ** sizes.selectorBits +
    2 * 2 ** sizes.indexBits +
    OPCODE_BITS * sizes.btbWays * 2 ** sizes.btbSetBits,
  // Half of a budget goes to the gshare, and most of the rest to the value tables.
  scaling: {
    grow: "valueIndexBits",
    search: [],
    follow: {
      selectorBits: ({ valueIndexBits }) => valueIndexBits + 4,
      indexBits: ({ valueIndexBits }) => valueIndexBits + 7,
      btbSetBits: ({ valueIndexBits }) => valueIndexBits - 2,
    },
  },
});
