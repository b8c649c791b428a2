import type { SpeculativeModel } from "latchwork";
import { CounterTableModel, GshareIndexModel, HistoryTableModel } from "latchwork/models";
import { BranchRing } from "./behaviour/branch-ring.js";
import { FutureHistory, PreCorrectedHistory, SavedHistory, WideHistory } from "./behaviour/global-fixup.js";
import type { HistoryKeeper } from "./behaviour/history-keeper.js";
import { QueuedFutureFile, UnorderedFutureFile } from "./behaviour/local-future.js";
import { CheckpointedHistories, HistoryFile } from "./behaviour/local-undo.js";
import { CommitTimeHistory, UnrepairedHistory } from "./behaviour/unrepaired.js";
import { type HistoryFixupParameters, isLocal } from "./parameters.js";

function keeperFor(ring: BranchRing, parameters: HistoryFixupParameters): HistoryKeeper {
  const { scheme, historyBits, historyTableBits, pendingBits } = parameters;
  // A global history is a table of one entry.
  const table = (): HistoryTableModel =>
    new HistoryTableModel({ indexBits: isLocal(scheme) ? historyTableBits : 0, historyBits });
  switch (scheme) {
    case "G1":
      return new SavedHistory(ring, historyBits);
    case "G2":
      return new PreCorrectedHistory(ring, historyBits);
    case "G3":
      return new WideHistory(ring, historyBits);
    case "G4":
      return new FutureHistory(ring, historyBits);
    case "L1":
      return new CheckpointedHistories(ring, historyTableBits, historyBits);
    case "L2":
      return new HistoryFile(ring, table());
    case "L3":
      return new UnorderedFutureFile(ring, table(), pendingBits);
    case "L4":
      return new QueuedFutureFile(ring, table());
    case "global-commit":
    case "local-commit":
      return new CommitTimeHistory(ring, table());
    case "global-none":
    case "local-none":
      return new UnrepairedHistory(table());
  }
}

export class HistoryFixupModel implements SpeculativeModel {
  private readonly ring: BranchRing;
  private readonly keeper: HistoryKeeper;
  private readonly historyBits: number;
  /** The local schemes have none: they put the address above the history. */
  private readonly gshareIndex: GshareIndexModel | undefined;
  private readonly counters: CounterTableModel;
  /** The counter that predicted each branch in flight, to be trained at its commit. */
  private readonly indexes: Int32Array;

  constructor(parameters: HistoryFixupParameters) {
    const { scheme, indexBits, historyBits, inFlight } = parameters;
    this.ring = new BranchRing(inFlight);
    this.keeper = keeperFor(this.ring, parameters);
    this.historyBits = historyBits;
    this.gshareIndex = isLocal(scheme) ? undefined : new GshareIndexModel(indexBits, historyBits);
    this.counters = new CounterTableModel({ indexBits });
    this.indexes = new Int32Array(inFlight);
  }

  fetch(pc: number, tag: number): boolean {
    const history = this.keeper.read(pc);
    const index = this.gshareIndex?.of(pc, history) ?? (pc << this.historyBits) | history;
    const predicted = this.counters.predicts(index);
    this.ring.add(pc, tag);
    this.indexes[tag] = index;
    this.keeper.fetch(pc, tag, history, predicted);
    return predicted;
  }

  repair(tag: number, taken: boolean): number {
    const younger = this.ring.youngerThan(tag);
    const cycles = this.keeper.repair(tag, taken);
    this.ring.dropYoungest(younger);
    return cycles;
  }

  commit(tag: number, taken: boolean): void {
    this.ring.retire(tag);
    this.counters.train(this.indexes[tag], taken);
    this.keeper.commit(tag, taken);
  }
}
