import { type Bit, instance } from "latchwork";
import { type BranchSignals, Chooser, gshareTable } from "latchwork/parts";
import { rivalChooser, rivalGshare } from "../rival-gshare.js";
import type { BpvpParameters } from "./parameters.js";

/** The value path's prediction or a gshare's, whichever has done better at this address. */
export function againstGshare(parameters: BpvpParameters, branch: BranchSignals, byValue: Bit): Bit {
  const { indexBits } = parameters;
  const { pc, train, taken } = branch;
  return instance("chooser", Chooser(rivalChooser(indexBits)), {
    ...{ index: pc.truncate(indexBits), train, taken },
    ...{ first: gshareTable("gshare", rivalGshare(parameters), branch).prediction, second: byValue },
  }).prediction;
}
