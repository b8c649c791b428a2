import { defineModule, instance, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { CounterTable, globalHistory, gshareIndex } from "latchwork/parts";
import type { GshareParameters } from "./parameters.js";

export function Gshare(parameters: GshareParameters): Module<PredictorPorts> {
  const { indexBits, historyBits, historyShift, historyAlign, counterBits, counterInit } = parameters;
  return defineModule("Gshare", predictorPorts(indexBits), ({ valid, pc, taken, prediction }) => {
    const history = globalHistory("global", historyBits, { shift: valid, taken, direction: historyShift });
    const index = gshareIndex(pc, history, indexBits, historyAlign);
    const counters = CounterTable({ indexBits, counterBits, initial: counterInit });
    prediction.assign(instance("table", counters, { index, train: valid, taken }).prediction);
  });
}
