import { defineModule, instance, type Module, mux, type PredictorPorts, predictorPorts } from "latchwork";
import { atLeast, CounterTable, gshareIndex, HistoryRegister } from "latchwork/parts";
import { DualBiasTable, FourStateBiasTable } from "./bias-tables.js";
import type { GsharePlusParameters } from "./parameters.js";

export function GsharePlus(parameters: GsharePlusParameters): Module<PredictorPorts> {
  const { indexBits, historyBits, biasTable } = parameters;
  const History = HistoryRegister(historyBits);
  const BiasTable = (biasTable === "dual" ? DualBiasTable : FourStateBiasTable)(parameters);

  return defineModule("GsharePlus", predictorPorts(indexBits), ({ valid, pc, taken, prediction }) => {
    const { history } = instance("global", History, { shift: valid, taken });
    const bias = instance("bias", BiasTable, { pc, history, train: valid, taken });

    const unbiased = instance("unbiased", History, { shift: valid.and(bias.isBiased.not()), taken });
    const marks = instance("marks", History, { shift: valid, taken: bias.isBiased });
    const isDiluted = atLeast(Math.ceil(historyBits / 2), marks.history.bits()).named("isDiluted");
    const counters = instance("table", CounterTable({ indexBits }), {
      index: gshareIndex(pc, mux(isDiluted, unbiased.history, history), indexBits, "bottom"),
      train: valid.and(bias.answers.not()),
      taken,
    });
    prediction.assign(mux(bias.answers, bias.prediction, counters.prediction));
  });
}
