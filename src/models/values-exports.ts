export { ReversalTableModel, type ReversalTableShape } from "./reversal-table.js";
export { ValueTableModel, type ValueTableShape } from "./value-table.js";
