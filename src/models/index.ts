// "latchwork/models": the parts from which software models of predictors are composed, and the theory of pipelines.
export { conditionHolds } from "../formats/trace/conditions.js";
export { countOnes, lowMask, pushOutcome } from "./bits.js";
export { ChooserModel } from "./chooser.js";
export { ContextTableModel } from "./context-table.js";
export { CounterTableModel } from "./counter-table.js";
export { GshareModel } from "./gshare.js";
export { GshareIndexModel } from "./gshare-index.js";
export { HistoryRegisterModel } from "./history-register.js";
export { HistoryTableModel } from "./history-table.js";
export { LruOrderModel } from "./lru-order.js";
export { ReversalTableModel, type ReversalTableModelOptions } from "./reversal-table.js";
export { TaggedTableModel, type TaggedTableModelOptions } from "./tagged-table.js";
export { ValueTableModel } from "./value-table.js";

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
