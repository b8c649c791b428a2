import { defineModule, instance, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { Chooser, CounterTable, globalHistory, gshareIndex } from "latchwork/parts";
import type { CombiningParameters } from "./parameters.js";

export function Combining({ indexBits, historyBits }: CombiningParameters): Module<PredictorPorts> {
  return defineModule("Combining", predictorPorts(indexBits + 1), ({ valid, pc, taken, prediction }) => {
    const training = { train: valid, taken };
    const address = pc.truncate(indexBits);
    const history = globalHistory("global", historyBits, { shift: valid, taken });
    const bimodal = instance("bimodal", CounterTable({ indexBits }), { index: address, ...training });
    const gshare = instance("gshare", CounterTable({ indexBits: indexBits + 1 }), {
      index: gshareIndex(pc, history, indexBits + 1),
      ...training,
    });
    const choices = { first: bimodal.prediction, second: gshare.prediction };
    prediction.assign(
      instance("chooser", Chooser({ indexBits }), { index: address, ...choices, ...training }).prediction,
    );
  });
}
