import type { ParametersOf, ParameterSpecs } from "latchwork";
import { parameters as bimodal } from "../bimodal/parameters.js";
import { gshareSizes } from "../common-parameters.js";

export const parameters = {
  ...bimodal,
  historyBits: gshareSizes.historyBits,
  historyShift: {
    summary: "left puts the newest outcome in the history's lowest bit, and right in its highest",
    default: "left",
    choices: ["left", "right"],
  },
  historyAlign: { summary: "where a short history lies in the index", default: "top", choices: ["top", "bottom"] },
} as const satisfies ParameterSpecs;

export type GshareParameters = ParametersOf<typeof parameters>;
