import { instance, mux, ram, register, type UInt, when } from "latchwork";
import { HistoryRegister, shiftIn } from "latchwork/parts";
import type { GlobalScheme } from "../parameters.js";
import { perBranch, type Queue, slotsBetween } from "./queue.js";

/** Builds one way to keep the history, and gives the history for this cycle's prediction. */
type GlobalKeeper = (queue: Queue, width: number) => UInt;

/** A register that takes in each prediction, and `repaired` after a misprediction. */
function speculativeRegister(queue: Queue, width: number, repaired: (history: UInt) => UInt): UInt {
  const history = register("history", width, { reset: 0, enable: queue.changes });
  history.assign(mux(queue.repair, repaired(history), shiftIn(history, queue.prediction)));
  return history;
}

const saveAtFetch = (queue: Queue, word: UInt): UInt => perBranch("saved", queue, word).read(queue.repairSlot);

const savedHistory: GlobalKeeper = (queue, width) =>
  speculativeRegister(queue, width, (history) => shiftIn(saveAtFetch(queue, history), queue.taken));

const preCorrected: GlobalKeeper = (queue, width) =>
  speculativeRegister(queue, width, (history) => saveAtFetch(queue, shiftIn(history, queue.prediction.not())));

const wideRegister: GlobalKeeper = (queue, width) => {
  const younger = slotsBetween(queue.repairSlot, queue.youngest, queue.slots).named("younger");
  return speculativeRegister(queue, width + queue.slots, (history) => history.shr(younger).xor(1)).truncate(width);
};

const futureBased: GlobalKeeper = (queue, width) => {
  const futures = ram("futures", width, { depth: queue.slots, initial: 0 });
  const committed = register("committed", width, { reset: 0 });
  when(queue.commit, () => committed.assign(futures.read(queue.head)));
  const history = mux(queue.isEmpty, committed, futures.read(queue.youngest));
  const future = mux(queue.repair, futures.read(queue.repairSlot).xor(1), shiftIn(history, queue.prediction));
  futures.write(queue.slot, future, { enable: queue.changes });
  return history;
};

export const GLOBAL_KEEPERS: Readonly<Record<GlobalScheme, GlobalKeeper>> = {
  G1: savedHistory,
  G2: preCorrected,
  G3: wideRegister,
  G4: futureBased,
  "global-commit": ({ commit, committedOutcome }, width) =>
    instance("global", HistoryRegister(width), { shift: commit, taken: committedOutcome }).history,
  "global-none": ({ fetch, prediction }, width) =>
    instance("global", HistoryRegister(width), { shift: fetch, taken: prediction }).history,
};
