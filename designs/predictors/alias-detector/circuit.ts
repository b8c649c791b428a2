import { bundle, defineModule, instance, type Module, mux, type PredictorPorts, predictorPorts, ram } from "latchwork";
import { AssociativeTable, atLeast, CounterTable, globalHistory, joinedIndex, shiftIn } from "latchwork/parts";
import type { AliasDetectorParameters } from "./parameters.js";

/** Which of a counter's last five steps turned it round, and the direction of the last. */
const Record = bundle({ reversals: 5, direction: 1 });
const CONTESTED_REVERSALS = 3;

export function AliasDetector(parameters: AliasDetectorParameters): Module<PredictorPorts> {
  const { indexBits, historyBits, backupBits, watched, counterInit } = parameters;
  const depth = 2 ** indexBits;

  return defineModule("AliasDetector", predictorPorts(Math.max(indexBits - historyBits, backupBits)), (io) => {
    const { valid, pc, taken } = io;
    const history = globalHistory("global", historyBits, { shift: valid, taken });
    const index = joinedIndex(pc, history, indexBits).named("index");
    // The select bits repeat what the list holds, which keeps its search off the path to the prediction.
    const selects = ram("selects", 1, { depth, initial: 0 });
    const isListed = selects.read(index).named("isListed");
    const main = instance("main", CounterTable({ indexBits, counterInit }), { index, train: valid, taken });
    const backup = instance("backup", CounterTable({ indexBits: backupBits, counterInit }), {
      index: pc.truncate(backupBits),
      train: valid.and(isListed),
      taken,
    });
    io.prediction.assign(mux(isListed, backup.prediction, main.prediction));

    const records = ram("records", Record, { depth, initial: { reversals: 0, direction: counterInit >> 1 } });
    const record = records.read(index);
    const reversals = shiftIn(record.reversals, record.direction.ne(taken)).named("reversals");
    records.write(index, { reversals, direction: taken }, { enable: valid });

    const install = valid.and(isListed.not(), atLeast(CONTESTED_REVERSALS, reversals.bits()));
    const remove = valid.and(reversals.eq(0));
    const list = instance("list", AssociativeTable({ entries: watched, keyBits: indexBits }), {
      key: index,
      touch: valid,
      install,
      remove,
    });
    selects.write(list.oldestKey, 0, { enable: install.and(list.isFull) });
    selects.write(index, install, { enable: install.or(remove) });
  });
}
