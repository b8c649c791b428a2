import { defineModule, instance, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { CounterTable } from "latchwork/parts";
import type { BimodalParameters } from "./parameters.js";

export function Bimodal({ indexBits, counterBits, counterInit }: BimodalParameters): Module<PredictorPorts> {
  return defineModule("Bimodal", predictorPorts(indexBits), ({ valid, pc, taken, prediction }) => {
    const counters = CounterTable({ indexBits, counterBits, initial: counterInit });
    prediction.assign(instance("table", counters, { index: pc, train: valid, taken }).prediction);
  });
}
