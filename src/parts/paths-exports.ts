export { counterAfter } from "./predictors/allocated-counter.js";
export { SteeredAssociativeTable } from "./predictors/associative-table.js";
export { TwoPortTaggedTable } from "./predictors/tagged-table.js";
