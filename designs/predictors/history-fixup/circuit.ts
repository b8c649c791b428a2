import { defineModule, instance, type Module, type SpeculativePorts, speculativePorts, type UInt } from "latchwork";
import { gshareIndex, joinedIndex, TwoPortCounterTable } from "latchwork/parts";
import { GLOBAL_KEEPERS } from "./blocks/global.js";
import { LOCAL_KEEPERS } from "./blocks/local.js";
import { branchQueue, perBranch } from "./blocks/queue.js";
import { type HistoryFixupParameters, isLocal } from "./parameters.js";

export function HistoryFixup(parameters: HistoryFixupParameters): Module<SpeculativePorts> {
  const { scheme, indexBits, historyBits, historyTableBits, inFlight } = parameters;
  const pcWidth = isLocal(scheme) ? Math.max(historyTableBits, indexBits - historyBits) : indexBits;

  return defineModule("HistoryFixup", speculativePorts(pcWidth, inFlight), (io) => {
    const queue = branchQueue(io, inFlight);
    let index: UInt;
    if (isLocal(scheme)) {
      const { history, recovering } = LOCAL_KEEPERS[scheme](queue, io.pc.truncate(historyTableBits), parameters);
      index = joinedIndex(io.pc, history, indexBits);
      io.recovering.assign(recovering ?? 0);
    } else {
      index = gshareIndex(io.pc, GLOBAL_KEEPERS[scheme](queue, historyBits), indexBits);
      io.recovering.assign(0);
    }
    const counters = instance("table", TwoPortCounterTable({ indexBits }), {
      index,
      train: queue.commit,
      trainIndex: perBranch("indexes", queue, index).read(queue.head),
      taken: queue.committedOutcome,
    });
    io.prediction.assign(counters.prediction);
  });
}
