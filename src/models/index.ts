// The parts from which software models of predictors are composed: "latchwork/models".
export { countOnes, shiftIn } from "./bits.js";
export { Chooser } from "./chooser.js";
export { type CounterOptions, CounterTable } from "./counter-table.js";
export { GlobalHistory } from "./global-history.js";
export { GshareIndex } from "./gshare-index.js";
export { HistoryTable, type HistoryTags } from "./history-table.js";
export { LruOrder } from "./lru-order.js";
export { TaggedTable, type TaggedTableShape } from "./tagged-table.js";
