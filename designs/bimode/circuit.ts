import { defineModule, instance, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { CounterTable } from "latchwork/parts";
import { directionBanks } from "./banks.js";
import type { BimodeParameters } from "./parameters.js";

export function Bimode(parameters: BimodeParameters): Module<PredictorPorts> {
  const { indexBits, choiceBits } = parameters;
  return defineModule("Bimode", predictorPorts(Math.max(indexBits, choiceBits)), (io) => {
    const choice = instance("choice", CounterTable({ indexBits: choiceBits }), {
      index: io.pc.truncate(choiceBits),
      taken: io.taken,
    });
    const banks = directionBanks(io, parameters, choice.prediction.named("useTakenBank"), io.valid);
    io.prediction.assign(banks.prediction);
    choice.train.assign(banks.trainsChoice);
  });
}
