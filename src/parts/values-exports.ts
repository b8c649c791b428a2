export { ValueTable, type ValueTableOptions } from "./predictors/value-table.js";
