import type { PredictorModel } from "latchwork";
import { GshareModel } from "latchwork/models";
import type { GshareParameters } from "./parameters.js";

export function gshareModel(parameters: GshareParameters): PredictorModel {
  const { indexBits, historyBits, counterBits, counterInit, historyShift, historyAlign } = parameters;
  const options = { bits: counterBits, initial: counterInit, shift: historyShift, align: historyAlign };
  return new GshareModel(indexBits, historyBits, options);
}
