export { ContextTableModel, type ContextTableShape } from "./context-table.js";
