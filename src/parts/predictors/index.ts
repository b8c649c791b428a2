export { AssociativeTable, type AssociativeTableOptions, SteeredAssociativeTable } from "./associative-table.js";
export { Chooser } from "./chooser.js";
export { conditionComparator } from "./conditions.js";
export { ContextTable, type ContextTableOptions } from "./context-table.js";
export { counterAfter, runAfter } from "./counter-steps.js";
export { CounterTable, type CounterTableOptions, TwoPortCounterTable } from "./counter-table.js";
export { type BranchSignals, type GshareOptions, type GshareTable, gshareTable } from "./gshare.js";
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
