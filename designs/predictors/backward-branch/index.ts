import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { PC_BITS } from "../common-parameters.js";
import { BackwardBranch } from "./circuit.js";
import { backwardBranchModel } from "./model.js";
import { type BackwardBranchParameters, parameters } from "./parameters.js";
import { loopRecords } from "./stimulus.js";

const [STATUS_BITS, CONDITION_BITS] = [3, 4];

const NEEDS = {
  sniffing: ["writes", "operands", "conditions", "targets", "untakenTargets"],
  resolved: ["operands", "conditions", "targets", "untakenTargets"],
  precomputed: ["writes", "operands", "conditions"],
  difference: ["operands"],
} as const;

/** The copy of the registers is left out, since a processor has them anyway. */
function storageBits(sizes: BackwardBranchParameters): number {
  const { scheme, entryBits, valueBits, stepBits, registerBits, cacheBits, indexBits } = sizes;
  const [entries, gshare] = [2 ** entryBits, 2 * 2 ** indexBits];
  if (scheme === "difference") return entries * valueBits + 2 ** cacheBits * (1 + valueBits + 2) + gshare;
  if (scheme === "precomputed") {
    const [key, source] = [1 + PC_BITS + entryBits, 1 + registerBits + PC_BITS];
    return entries * (key + CONDITION_BITS + 2 * source + valueBits + 1) + 2 ** registerBits * PC_BITS;
  }
  const operand = (scheme === "sniffing" ? registerBits : 0) + valueBits + stepBits;
  return entries * (STATUS_BITS + PC_BITS + 2 * operand) + gshare;
}

/** Finds a loop's exit from the steps of its branch's operands; also two earlier designs that use operands. */
export const backwardBranch: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "backward-branch",
  summary: "Finds a loop's exit from the steps of its branch's operands; also two earlier designs that use operands",
  parameters,
  needs: ({ scheme }) => NEEDS[scheme],
  circuit: BackwardBranch,
  model: backwardBranchModel,
  records: loopRecords,
  storageBits,
  // The other tables keep their default proportions.
  scaling: {
    grow: "entryBits",
    search: [],
    follow: { cacheBits: ({ entryBits }) => entryBits + 6, indexBits: ({ entryBits }) => entryBits + 8 },
  },
});
