import { bundle, defineModule, instance, type Module, mux, type PredictorPorts, predictorPorts } from "latchwork";
import { CounterTable, globalHistory, gshareIndex, runAfter, TaggedTable } from "latchwork/parts";
import type { FilterParameters } from "./parameters.js";

export function Filter(parameters: FilterParameters): Module<PredictorPorts> {
  const { indexBits, historyBits, btbBits, tagBits, runBits, filteredHistory } = parameters;
  const keyBits = btbBits + tagBits;
  const entry = bundle({ direction: 1, run: runBits });

  return defineModule("Filter", predictorPorts(Math.max(indexBits, keyBits)), ({ valid, pc, taken, prediction }) => {
    const btb = instance("btb", TaggedTable({ setBits: btbBits, tagBits, data: entry }), {
      key: pc.truncate(keyBits),
      write: valid,
    });
    const { direction, run } = btb.data;
    const repeats = btb.hit.and(direction.eq(taken));
    btb.next.assign({ direction: taken, run: runAfter(repeats, run) });

    const isFiltered = btb.hit.and(run.all()).named("isFiltered");
    const train = valid.and(isFiltered.not());
    const history = globalHistory("global", historyBits, { shift: filteredHistory ? valid : train, taken });
    const gshare = instance("table", CounterTable({ indexBits }), {
      index: gshareIndex(pc, history, indexBits),
      train,
      taken,
    });
    prediction.assign(mux(isFiltered, direction, gshare.prediction));
  });
}
