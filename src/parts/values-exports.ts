export { ValueTable, type ValueTableOptions } from "./predictors/value-table.js";
export { ReversalTable, type ReversalTableOptions } from "./predictors/reversal-table.js";
