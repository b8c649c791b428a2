import { defineModule, type Module, type PredictorModel, type PredictorPorts, predictorPorts, unused } from "latchwork";
import { bimode } from "../../bimode/index.js";
import { bimodal } from "../../predictors/bimodal/index.js";
import { gshare } from "../../predictors/gshare/index.js";
import type { AgiParameters } from "./parameters.js";

/** A predictor with its sizes chosen. */
export interface SizedPredictor {
  circuit(): Module<PredictorPorts>;
  start(): PredictorModel;
}

export function sized<Sizes>(
  predictor: { circuit(sizes: Sizes): Module<PredictorPorts>; start(sizes: Sizes): PredictorModel },
  sizes: Sizes,
): SizedPredictor {
  return { circuit: () => predictor.circuit(sizes), start: () => predictor.start(sizes) };
}

function always(isTaken: boolean): SizedPredictor {
  return {
    circuit: () =>
      defineModule("StaticPredictor", predictorPorts(1), ({ valid, pc, taken, prediction }) => {
        [valid, pc, taken].forEach((port) => unused(port));
        prediction.assign(Number(isTaken));
      }),
    start: () => ({ predict: () => isTaken, update: () => undefined }),
  };
}

export function chosenPredictor({ predictor, indexBits, historyBits }: AgiParameters): SizedPredictor {
  if (predictor === "bimodal") return sized(bimodal, { indexBits });
  if (predictor === "gshare") return sized(gshare, { indexBits, historyBits });
  if (predictor === "bimode") return sized(bimode, { indexBits, historyBits });
  return always(predictor === "taken");
}
