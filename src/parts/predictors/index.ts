export { counterAfter } from "./allocated-counter.js";
export { AssociativeTable, type AssociativeTableOptions, SteeredAssociativeTable } from "./associative-table.js";
export { Chooser } from "./chooser.js";
export { conditionHolds } from "./conditions.js";
export { ContextTable, type ContextTableOptions } from "./context-table.js";
export { CounterTable, type CounterTableOptions, TwoPortCounterTable } from "./counter-table.js";
export { type BranchSignals, gshareTable, type GshareTableOptions } from "./gshare.js";
export {
  globalHistory,
  type GlobalHistoryOptions,
  HistoryRegister,
  HistoryTable,
  type HistoryTableOptions,
  shiftIn,
} from "./histories.js";
export { gshareIndex, joinedIndex } from "./indexes.js";
export { type LruOrder, lruOrder } from "./lru.js";
export { ReversalTable, type ReversalTableOptions } from "./reversal-table.js";
export { TaggedTable, type TaggedTableOptions, TwoPortTaggedTable } from "./tagged-table.js";
export { ValueTable, type ValueTableOptions } from "./value-table.js";
