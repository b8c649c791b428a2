// The parts from which software models of predictors are composed: "latchwork/models".
export { countOnes, pushOutcome } from "./bits.js";
export { ChooserModel } from "./chooser.js";
export { type CounterOptions, CounterTableModel } from "./counter-table.js";
export { HistoryRegisterModel } from "./history-register.js";
export { GshareModel, type GshareOptions } from "./gshare.js";
export { GshareIndexModel } from "./gshare-index.js";
export { HistoryTableModel, type HistoryTags } from "./history-table.js";
export { LruOrderModel } from "./lru-order.js";
export { TaggedTableModel, type TaggedTableShape } from "./tagged-table.js";
