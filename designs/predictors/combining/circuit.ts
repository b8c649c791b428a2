import { defineModule, instance, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { Chooser, CounterTable, gshareTable } from "latchwork/parts";
import type { CombiningParameters } from "./parameters.js";

export function Combining({ indexBits, historyBits }: CombiningParameters): Module<PredictorPorts> {
  return defineModule("Combining", predictorPorts(indexBits + 1), ({ valid, pc, taken, prediction }) => {
    const training = { train: valid, taken };
    const address = pc.truncate(indexBits);
    const bimodal = instance("bimodal", CounterTable({ indexBits }), { index: address, ...training });
    const gshare = gshareTable("gshare", { indexBits: indexBits + 1, historyBits }, { pc, ...training });
    const choices = { first: bimodal.prediction, second: gshare.prediction };
    prediction.assign(
      instance("chooser", Chooser({ indexBits }), { index: address, ...choices, ...training }).prediction,
    );
  });
}
