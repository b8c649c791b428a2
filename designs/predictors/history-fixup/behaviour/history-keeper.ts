/** One way of keeping history while branches are in flight. */
export interface HistoryKeeper {
  /** The history with which a branch would be predicted now. */
  read(pc: number): number;
  /** The branch, which has just joined the ring, was predicted with `history`. */
  fetch(pc: number, tag: number, history: number, predicted: boolean): void;
  /** Called while the younger branches are still in the ring. It returns the cycles that recovery takes. */
  repair(tag: number, taken: boolean): number;
  /** The branch has just left the ring, which still has its address. */
  commit(tag: number, taken: boolean): void;
}
