import { defineModule, instance, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { CounterTable } from "latchwork/parts";
import type { BimodalParameters } from "./parameters.js";

export function Bimodal(parameters: BimodalParameters): Module<PredictorPorts> {
  return defineModule("Bimodal", predictorPorts(parameters.indexBits), ({ valid, pc, taken, prediction }) => {
    prediction.assign(instance("table", CounterTable(parameters), { index: pc, train: valid, taken }).prediction);
  });
}
