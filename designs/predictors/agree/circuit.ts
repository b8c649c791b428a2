import { defineModule, instance, type Module, type PredictorPorts, predictorPorts, unsigned } from "latchwork";
import { CounterTable, globalHistory, gshareIndex, TaggedTable } from "latchwork/parts";
import type { AgreeParameters } from "./parameters.js";

export function Agree({ indexBits, historyBits, btbBits, tagBits }: AgreeParameters): Module<PredictorPorts> {
  const keyBits = btbBits + tagBits;
  return defineModule("Agree", predictorPorts(Math.max(indexBits, keyBits)), ({ valid, pc, taken, prediction }) => {
    const btb = instance("btb", TaggedTable({ setBits: btbBits, tagBits, data: unsigned(1) }), {
      key: pc.truncate(keyBits),
      next: taken,
    });
    const isNew = btb.hit.not().named("isNew");
    const bias = isNew.or(btb.data).named("bias");
    btb.write.assign(valid.and(isNew));

    const history = globalHistory("global", historyBits, { shift: valid, taken });
    const agrees = instance("table", CounterTable({ indexBits }), {
      index: gshareIndex(pc, history, indexBits),
      train: valid,
      // A new branch's outcome becomes its bias, so it agrees.
      taken: isNew.or(taken.eq(btb.data)),
    });
    prediction.assign(agrees.prediction.eq(bias));
  });
}
