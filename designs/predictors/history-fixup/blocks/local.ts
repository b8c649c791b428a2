import {
  array,
  type Bit,
  bitsFor,
  concat,
  instance,
  mux,
  type Ram,
  ram,
  register,
  select,
  type UInt,
  when,
} from "latchwork";
import { firstHigh, HistoryTable, selectOneHot, shiftIn } from "latchwork/parts";
import type { HistoryFixupParameters, LocalScheme } from "../parameters.js";
import { perBranch, type Queue, slotBefore } from "./queue.js";

interface LocalHistory {
  /** For this cycle's prediction. */
  readonly history: UInt;
  readonly recovering?: Bit;
}

/** Builds one way to keep the histories. `entry` is that of the branch at fetch. */
type LocalKeeper = (queue: Queue, entry: UInt, parameters: HistoryFixupParameters) => LocalHistory;

const historyTable = (entry: UInt, width: number): Ram<UInt> =>
  ram("histories", width, { depth: 2 ** entry.width, initial: 0 });

/** The table of committed histories: the one for `entry`, and the entry that this cycle's commit would shift. */
function committedHistories(queue: Queue, entry: UInt, width: number): [history: UInt, committing: UInt] {
  const histories = historyTable(entry, width);
  const committing = perBranch("entries", queue, entry).read(queue.head);
  histories.write(committing, shiftIn(histories.read(committing), queue.committedOutcome), { enable: queue.commit });
  return [histories.read(entry), committing];
}

const checkpoints: LocalKeeper = (queue, entry, { historyBits }) => {
  const shape = array(2 ** entry.width, historyBits);
  const histories = register("histories", shape, { reset: 0, enable: queue.changes });
  const copies = ram("checkpoints", shape, { depth: queue.slots, initial: 0 });
  copies.write(queue.tail, histories, { enable: queue.fetch });
  const start = mux(queue.repair, copies.read(queue.repairSlot), histories);
  const shifted = mux(queue.repair, perBranch("entries", queue, entry).read(queue.repairSlot), entry);
  histories.assign(start);
  histories.assignAt(shifted, shiftIn(start.at(shifted), queue.direction));
  return { history: histories.at(entry) };
};

const historyFile: LocalKeeper = (queue, entry, { historyBits }) => {
  const histories = historyTable(entry, historyBits);
  const history = histories.read(entry);
  const recovering = register("undoing", 1, { reset: 0 });
  const cursor = register("cursor", queue.tail.width, { reset: 0 });
  const outcome = register("outcome", 1, { reset: 0, enable: queue.repair });
  outcome.assign(queue.taken);

  // The tail has already moved back, so the youngest branch is the mispredicted one.
  const isLast = cursor.eq(queue.youngest);
  recovering.assign(queue.repair.or(recovering.and(isLast.not())));
  cursor.assign(mux(recovering, slotBefore(cursor, queue.slots), queue.youngest));
  const old = perBranch("oldHistories", queue, history).read(cursor);
  histories.write(
    mux(recovering, perBranch("entries", queue, entry).read(cursor), entry),
    mux(recovering, mux(isLast, shiftIn(old, outcome), old), shiftIn(history, queue.prediction)),
    { enable: recovering.or(queue.fetch) },
  );
  return { history, recovering };
};

const unorderedFutureFile: LocalKeeper = (queue, entry, { historyBits, pendingBits }) => {
  const [committed, committing] = committedHistories(queue, entry, historyBits);
  const rows = ram("pending", pendingBits, { depth: 2 ** entry.width, initial: 0 });
  // The counts are flip-flops, since a misprediction clears them all at once.
  const counts = register("counts", array(2 ** entry.width, bitsFor(pendingBits + 1)), { reset: 0 });
  const [pending, count] = [rows.read(entry), counts.at(entry)];

  const appends = queue.fetch.and(count.ne(pendingBits));
  rows.write(entry, shiftIn(pending, queue.prediction), { enable: appends });
  when(appends, () => counts.assignAt(entry, count.add(1)));
  const before = mux(appends.and(committing.eq(entry)), count.add(1), counts.at(committing));
  when(queue.commit.and(before.any()), () => counts.assignAt(committing, before.sub(1)));
  when(queue.repair, () => counts.assign(0));

  const joined = pending.bits().map((_, bit) => concat(committed, pending.truncate(bit + 1)).truncate(historyBits));
  return { history: select(count, [committed, ...joined]) };
};

const queuedFutureFile: LocalKeeper = (queue, entry, { historyBits }) => {
  const { slots, head, tail } = queue;
  const entries = register("entries", array(slots, entry.width), { reset: 0 });
  const futures = register("futures", array(slots, historyBits), { reset: 0 });
  const histories = historyTable(entry, historyBits);
  histories.write(entries.at(head), futures.at(head), { enable: queue.commit });

  // Where the ring wraps, the slots below the tail are the younger. A full queue predicts nothing, so it may pass for empty.
  const wraps = tail.lt(head);
  const candidates = entries.elements.map((each, slot) => {
    const [matches, isBelowTail, isFromHead] = [each.eq(entry), tail.gt(slot), head.le(slot)];
    return { younger: matches.and(isBelowTail, wraps.or(isFromHead)), older: matches.and(isFromHead, wraps) };
  });
  const byAge = (["younger", "older"] as const).flatMap((half) => candidates.map((each) => each[half]).reverse());
  const winners = firstHigh(byAge);
  const found = selectOneHot(
    futures.elements.toReversed().map((future, rank) => [winners[rank].or(winners[slots + rank]), future]),
  );
  const history = mux(concat(...byAge).any(), found, histories.read(entry));

  when(queue.fetch, () => entries.assignAt(tail, entry));
  const future = mux(queue.repair, futures.at(queue.repairSlot).xor(1), shiftIn(history, queue.prediction));
  when(queue.changes, () => futures.assignAt(queue.slot, future));
  return { history };
};

export const LOCAL_KEEPERS: Readonly<Record<LocalScheme, LocalKeeper>> = {
  L1: checkpoints,
  L2: historyFile,
  L3: unorderedFutureFile,
  L4: queuedFutureFile,
  "local-commit": (queue, entry, { historyBits }) => ({ history: committedHistories(queue, entry, historyBits)[0] }),
  "local-none": ({ fetch, prediction }, entry, { historyBits }) => {
    const table = HistoryTable({ indexBits: entry.width, historyBits });
    return { history: instance("local", table, { pc: entry, shift: fetch, taken: prediction }).history };
  },
};
