export { ContextTable, type ContextTableOptions } from "./predictors/context-table.js";
