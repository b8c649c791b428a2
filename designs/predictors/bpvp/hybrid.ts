import { type Bit, instance } from "latchwork";
import { type BranchSignals, Chooser } from "latchwork/parts";
import { CHOOSER_INIT, rivalGshare } from "../rival-gshare.js";
import type { BpvpParameters } from "./parameters.js";

/** The value path's prediction or a gshare's, whichever has done better at this address. */
export function againstGshare(parameters: BpvpParameters, branch: BranchSignals, byValue: Bit): Bit {
  const { indexBits } = parameters;
  const { pc, train, taken } = branch;
  return instance("chooser", Chooser({ indexBits, initial: CHOOSER_INIT }), {
    ...{ index: pc.truncate(indexBits), train, taken },
    ...{ first: rivalGshare(parameters, branch).prediction, second: byValue },
  }).prediction;
}
