export { CounterTable, type CounterTableOptions } from "./counter-table.js";
export { HistoryRegister } from "./history-register.js";
export { SaturatingCounter, saturatingStep } from "./saturating.js";

export { carrySaveAdder, prefixAdder, type PrefixAdderOptions, rippleAdder, type Sum } from "./adders.js";
export { clockGate, phaseGenerator, type Phases } from "./clocks.js";
export { earleLatch, type EarleLatchOptions } from "./earle-latch.js";
export {
  type Pipeline,
  pipeline,
  type PipelineOptions,
  type StageOptions,
  type TwoPhaseOptions,
  twoPhaseStage,
} from "./pipeline.js";
