export * from "./predictors/index.js";
export { SaturatingCounter, saturatingStep } from "./saturating.js";

export { carrySaveAdder, prefixAdder, type PrefixAdderOptions, rippleAdder, type Sum } from "./adders.js";
export { addColumns } from "./column-adder.js";
export { clockGate, phaseGenerator, type Phases } from "./clocks.js";
export { fromGray, synchronize, toGray } from "./crossings.js";
export { delayed } from "./delayed.js";
export { type MultiplierOptions, pipelinedMultiplier } from "./multiplier.js";
export { earleLatch, type EarleLatchOptions } from "./earle-latch.js";
export {
  type Pipeline,
  pipeline,
  type PipelineOptions,
  type StageOptions,
  type TwoPhaseOptions,
  twoPhaseStage,
} from "./pipeline.js";
export { type StageStorage, stageStorage, type StageStorageOptions } from "./stage-storage.js";
export { anyHigh, encodeOneHot, firstHigh, grantInOrder, selectOneHot } from "./one-hot.js";
export { atLeast } from "./threshold.js";

export {
  addOrSubtract,
  barrelShift,
  bitwise,
  type ShiftKind,
  type SumOrDifference,
  type TruthTable,
} from "./processors/alu.js";
export { extractLane, insertLane } from "./processors/byte-lanes.js";
export {
  bypass,
  type RegisterFile,
  registerFile,
  type RegisterFileOptions,
  type RegisterWrite,
} from "./processors/register-file.js";

export { shareBuses } from "./handshakes/buses.js";
export { compute, discard } from "./handshakes/compute.js";
export { toFourPhase, toTwoPhase } from "./handshakes/converters.js";
export {
  completion,
  computeDualRail,
  type DualRail,
  dualRail,
  dualRailAnd,
  dualRailNot,
  dualRailOr,
  dualRailXor,
} from "./handshakes/dual-rail.js";
export { fork, join, type Joined } from "./handshakes/forks.js";
export { iterate, type IterateOptions } from "./handshakes/iterate.js";
export {
  conditional,
  conditionalJoin,
  type ConditionalOptions,
  onceOrTwice,
  twice,
} from "./handshakes/macromodules.js";
export { arbiter, merge } from "./handshakes/merges.js";
export { selectInput, selectOutput, steer } from "./handshakes/selects.js";
export { selfTimedAdder } from "./handshakes/self-timed-adder.js";
export { initialToken, sequence, type SequenceOptions } from "./handshakes/sequences.js";
export { fifo, type FifoOptions, latchStage, type LatchStageOptions } from "./handshakes/stages.js";
export { allOf, anyOf } from "./handshakes/trees.js";
export { strobe, variable } from "./handshakes/variables.js";
export { decouple, poll, waitUntil } from "./handshakes/waits.js";
