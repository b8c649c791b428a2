import { defineModule, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { gshareTable } from "latchwork/parts";
import type { GshareParameters } from "./parameters.js";

export function Gshare(parameters: GshareParameters): Module<PredictorPorts> {
  return defineModule("Gshare", predictorPorts(parameters.indexBits), ({ valid, pc, taken, prediction }) => {
    prediction.assign(gshareTable("table", parameters, { pc, train: valid, taken }).prediction);
  });
}
