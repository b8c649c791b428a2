// The language
export type { Bundle, EnumValue, Vec } from "./dsl/aggregates.js";
export { assertThat } from "./dsl/assertion.js";
export type { Bit, Bits, SInt, UInt } from "./dsl/bits.js";
export { cell, type CellOptions } from "./dsl/cells.js";
export {
  type Channel,
  channel,
  channelInput,
  type ChannelOptions,
  channelOutput,
  matchedDelay,
  type MatchedDelayOptions,
  mayGlitch,
} from "./dsl/channels.js";
export { cast, concat, constant, mux, select, shapeOf, vec } from "./dsl/combine.js";
export { switchOn, when } from "./dsl/control.js";
export { currentClock, currentReset, withClock } from "./dsl/domains.js";
export { elaborate } from "./dsl/elaborate.js";
export { fromNetlist } from "./dsl/from-netlist.js";
export { instance } from "./dsl/instance.js";
export { type Ram, ram, type RamOptions, type Rom, rom } from "./dsl/memories.js";
export {
  clockInput,
  defineModule,
  input,
  type Io,
  type Module,
  type ModuleOf,
  output,
  type Port,
  type Ports,
  resetInput,
} from "./dsl/module.js";
export { latch, type LatchOptions, register, type RegisterOptions } from "./dsl/registers.js";
export { array, bundle, enumeration, type Shape, signed, unsigned, type ValueOf } from "./dsl/shape.js";
export { stateMachine } from "./dsl/state-machine.js";
export type { CellDelay, StorageTiming } from "./dsl/timing-options.js";
export type { Source, Value } from "./dsl/value.js";
export { feedback, unused, wire } from "./dsl/wires.js";

// Netlists
export type { ReadOptions } from "./formats/importer.js";
export { loadNetlist } from "./formats/load-netlist.js";
export { readMemoryImage } from "./formats/memory-image.js";
export { saveNetlist } from "./formats/save-netlist.js";
export { type Census, census } from "./netlist/census.js";
export { LatchworkError, SimulationError, type SourceLocation } from "./netlist/errors.js";
export { bitsFor } from "./netlist/integers.js";
export type { Netlist } from "./netlist/netlist.js";
export { foldConstants } from "./netlist/passes/fold-constants.js";
export { lowerMemories } from "./netlist/passes/lower-memories.js";
export { removeDeadLogic } from "./netlist/passes/remove-dead-logic.js";
export type { Time } from "./netlist/time.js";

// Simulation
export { diffWaves, type WaveDiff } from "./formats/vcd/diff.js";
export { readWaveInfo, type WaveInfo } from "./formats/vcd/playback.js";
export type { VcdText } from "./formats/vcd/texts.js";
export type { VcdOptions } from "./formats/vcd/writer.js";
export type { Finding } from "./gatesim/findings.js";
export type { HostToken, Token } from "./gatesim/handshakes/tokens.js";
export type { HostValue } from "./gatesim/host-values.js";
export type { LaneOptions, LaneSimulator } from "./gatesim/lanes/lane-simulator.js";
export { Random } from "./gatesim/random.js";
export type { Simulator } from "./gatesim/simulator.js";
export { loadMemoryImage } from "./testing/load-image.js";
export { type Circuit, simulate, type SimulateOptions, simulateLanes } from "./testing/simulate.js";

// Timing
export type { Skew } from "./netlist/arcs/skew.js";
export type { ClockWaveform } from "./netlist/netlist.js";
export { analyzeTiming } from "./testing/analyze-timing.js";
export type { ClassicalBounds } from "./timing/classical.js";
export type { TimingOptions } from "./timing/options.js";
export type {
  BundlingMargin,
  TimingEndpoint,
  TimingPath,
  TimingReport,
  TimingViolation,
} from "./timing/report-types.js";

// Testing
export type { Vectors } from "./formats/vectors/vectors.js";
export { type CompareOptions, compareWithModel, type Comparison, type TestOptions } from "./testing/compare.js";
export { defineDesign, type Design } from "./testing/design.js";
export { type Exploration, explore, type ExploreOptions } from "./testing/explore.js";
export { type Fault, type FaultCoverage, faultCoverage, type FaultOptions } from "./testing/faults.js";
export { type ChannelMeasure, measure, type Meter, type ModuleMeasure } from "./testing/meter.js";
export type { Mismatch } from "./testing/mismatch.js";
export type { DerivedNumber, ParametersOf, ParameterSpec, ParameterSpecs } from "./testing/parameters.js";
export type { ModelOf } from "./testing/port-types.js";
export type { Model } from "./testing/recording.js";
export { compareWithVectors, readVectors, type VectorComparison } from "./testing/run-vectors.js";
export type { InputValues } from "./testing/steps.js";
export type { Stimulus } from "./testing/stimulus.js";
export { type ToggleCoverage, toggleCoverage } from "./testing/toggles.js";

// Branch predictors
export type { BranchBatch } from "./formats/trace/decoder.js";
export { readTrace, type Trace, type TraceOptions } from "./formats/trace/read.js";
export {
  type Condition,
  type DecodedInstruction,
  isTransfer,
  type PartialRecord,
  type RecordKind,
  type TraceField,
  traceRecord,
  type TraceRecord,
} from "./formats/trace/records.js";
export type { TraceAnalysis } from "./testing/predictors/analyses/analyser.js";
export type { AnalysisOptions } from "./testing/predictors/analyses/static-branches.js";
export { type SpeculativePorts, speculativePorts } from "./testing/predictors/in-flight/protocol.js";
export type { CounterUse, Explanation, PredictorModel, SpeculativeModel } from "./testing/predictors/model.js";
export { type PredictorPorts, predictorPorts } from "./testing/predictors/one-at-a-time.js";
export { type PredictOptions, predictTrace } from "./testing/predictors/predict-trace.js";
export {
  definePredictor,
  defineRecordPredictor,
  defineSpeculativePredictor,
  type Predictor,
  type RecordPredictor,
} from "./testing/predictors/predictor.js";
export type { RecordModel, RecordPrediction } from "./testing/predictors/records/model.js";
export { type RecordPorts, recordPorts } from "./testing/predictors/records/ports.js";
export { syntheticRecords } from "./testing/predictors/records/synthetic-records.js";
export type { TraceResult } from "./testing/predictors/result.js";
export { type Branch, syntheticBranches } from "./testing/predictors/synthetic-branches.js";

// Processors
export type { Assembly, CodeLine, Dialect } from "./formats/assembly/assembly.js";
export type { DataItem } from "./formats/assembly/data-section.js";
export type { Operand, Statement } from "./formats/assembly/syntax.js";
export {
  type AssembleOptions,
  defineProcessor,
  type Processor,
  type ProcessorSpec,
  type ProgramFor,
} from "./testing/processors/processor.js";
export type { Counts, Execution, FreeRun, ModelStep, Program, Step } from "./testing/processors/program.js";
export type { RunOptions, RunResult } from "./testing/processors/run.js";
