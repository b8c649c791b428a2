export { CounterTable, type CounterTableOptions } from "./counter-table.js";
export { HistoryRegister } from "./history-register.js";
export { SaturatingCounter, saturatingStep } from "./saturating.js";
