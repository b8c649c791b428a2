// "latchwork/models": the parts from which software models of predictors are composed, and the theory of pipelines.
export { countOnes, pushOutcome } from "./bits.js";
export { ChooserModel } from "./chooser.js";
export { conditionHolds } from "../formats/trace/conditions.js";
export { ContextTableModel, type ContextTableShape } from "./context-table.js";
export { type CounterOptions, CounterTableModel } from "./counter-table.js";
export { HistoryRegisterModel } from "./history-register.js";
export { GshareModel, type GshareOptions } from "./gshare.js";
export { GshareIndexModel } from "./gshare-index.js";
export { HistoryTableModel, type HistoryTags } from "./history-table.js";
export { LruOrderModel } from "./lru-order.js";
export { ReversalTableModel, type ReversalTableShape } from "./reversal-table.js";
export { TaggedTableModel, type TaggedTableShape } from "./tagged-table.js";
export { ValueTableModel, type ValueTableShape } from "./value-table.js";

export { parseReservationTable, type ReservationTable } from "../formats/reservation-table/read.js";
export {
  type BestCycles,
  bestCycles,
  collisionVector,
  forbiddenLatencies,
  greedyCycle,
  type LatencyCycle,
  type StateDiagram,
  stateDiagram,
} from "./pipelines/collisions.js";
export {
  bestSegmentCount,
  countReconfigurations,
  hazardCost,
  multiplyTime,
  pipelinePerformance,
  reductionTime,
  treeTime,
  vectorTiming,
} from "./pipelines/formulas.js";
