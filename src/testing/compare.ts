import { LANES } from "../gatesim/compiled/planes.js";
import type { EngineName } from "../gatesim/engine.js";
import { type Finding, inLane } from "../gatesim/findings.js";
import { checkLanes } from "../gatesim/lanes/lane-run.js";
import { SIMULATOR_OPTIONS, type SimulatorOptions } from "../gatesim/options.js";
import { LatchworkError } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { refuseUnknownOptions } from "../netlist/spelling.js";
import { describeMismatch, type Mismatch } from "./mismatch.js";
import { type AnyModel, record, type Recording } from "./recording.js";
import { findWrongRows, replay } from "./replay.js";
import { findFailingLanes } from "./replay-lanes.js";
import { type Circuit, netlistOf, runsInLanes, simulateFromReset } from "./simulate.js";
import type { StimulusOptions } from "./stimulus.js";
import {
  compareSeeds,
  refuseStreamOptions,
  STREAM_OPTIONS,
  StreamTest,
  type StreamTestOptions,
} from "./streams/compare.js";
import { takesStreams } from "./streams/stimulus.js";

/** What to run, and on which simulator. */
export interface TestOptions extends StimulusOptions, StreamTestOptions, Omit<SimulatorOptions, "onViolation"> {}

/** For `compareWithModel` and `toMatchModel`. */
export interface CompareOptions extends TestOptions {
  /** Where to save the waveform of a mismatch. */
  readonly vcd?: string;
  /** How many independent runs to make, side by side. Lane i has its own model and uses seed + i. The default is 1. */
  readonly lanes?: number;
}

/** What `compareWithModel` found. It passed if there are no mismatches and no violations. */
export interface Comparison {
  readonly engine: EngineName;
  /** Cycles or tokens compared in all the lanes, and how many of them had a wrong output. */
  readonly compared: number;
  readonly mismatches: number;
  readonly firstMismatch?: Mismatch;
  /** How often an assertion or another check failed. A run with channels ends at its first. */
  readonly violations: number;
  readonly firstViolation?: Finding;
}

const TEST_OPTIONS = [
  "stimulus",
  "cycles",
  ...STREAM_OPTIONS,
  ...SIMULATOR_OPTIONS.filter((name) => name !== "onViolation"),
];

/** The options that are the simulator's. `extra` names those that the caller adds to `TestOptions`. */
export function simulatorOptionsOf(netlist: Netlist, options: TestOptions, extra: readonly string[]): SimulatorOptions {
  refuseUnknownOptions(options, [...TEST_OPTIONS, ...extra]);
  refuseStreamOptions(netlist, options);
  return Object.fromEntries(Object.entries(options).filter(([name]) => SIMULATOR_OPTIONS.includes(name)));
}

export function compareWithRecording(
  netlist: Netlist,
  recording: Recording,
  options: SimulatorOptions,
  vcd?: string,
  explainsMismatch: boolean = true,
): Comparison {
  let [compared, mismatches, violations] = [0, 0, 0];
  let firstWrongCycle: number | undefined;
  let firstViolation: Finding | undefined;
  const onViolation = (violation: Finding): void => {
    firstViolation ??= violation;
    violations++;
  };
  const sim = simulateFromReset(netlist, { ...options, onViolation });
  for (const batch of recording) {
    const wrong = findWrongRows(sim, batch, replay(sim, batch));
    if (wrong.length > 0) firstWrongCycle ??= batch.first + wrong[0];
    mismatches += wrong.length;
    compared += batch.count;
  }
  const firstMismatch =
    firstWrongCycle === undefined || !explainsMismatch
      ? undefined
      : describeMismatch(netlist, recording, firstWrongCycle, options, vcd);
  return { engine: sim.engine, compared, mismatches, firstMismatch, violations, firstViolation };
}

/** Lanes only find which runs fail. Each of those is then run alone, which explains it as a single run would. */
function compareInLanes(
  netlist: Netlist,
  model: AnyModel,
  { lanes = 1, seed = 1, vcd, stimulus = "random", cycles }: CompareOptions,
  options: SimulatorOptions,
): Comparison {
  if (stimulus !== "random" && typeof stimulus !== "function")
    throw new LatchworkError(
      "every lane would run the same stimulus",
      'Use "random" or a function, or leave lanes out: a circuit without state uses them by itself.',
    );
  const trial = simulateFromReset(netlist, { ...options, onViolation: () => undefined });
  const isSideBySide = runsInLanes(trial);
  const total = { engine: trial.engine, compared: 0, mismatches: 0, violations: 0 };
  let firsts: Pick<Comparison, "firstMismatch" | "firstViolation"> = {};
  // The models take far longer than the gates, so more lanes at once would only hold more recordings.
  for (let first = 0; first < lanes; first += LANES) {
    const recordings = Array.from({ length: Math.min(LANES, lanes - first) }, (_, index) =>
      record(netlist, model, { stimulus, cycles, seed: seed + first + index }),
    );
    for (const { count } of recordings.flat()) total.compared += count;
    for (const index of isSideBySide ? findFailingLanes(netlist, recordings, options) : recordings.keys()) {
      const own = { ...options, seed: seed + first + index };
      const alone = compareWithRecording(netlist, recordings[index], own, vcd, !firsts.firstMismatch);
      total.mismatches += alone.mismatches;
      total.violations += alone.violations;
      firsts = {
        firstMismatch: firsts.firstMismatch ?? alone.firstMismatch,
        firstViolation: firsts.firstViolation ?? (alone.firstViolation && inLane(alone.firstViolation, first + index)),
      };
    }
  }
  return { ...total, ...firsts };
}

/** With channels, each lane has its own delays and stalls as well, so even a fixed stimulus is worth repeating. */
function compareStreams(netlist: Netlist, model: AnyModel, { lanes = 1, vcd, ...options }: CompareOptions): Comparison {
  const { seed = 1, stimulus } = options;
  if (lanes > 1 && typeof stimulus === "object" && "next" in stimulus)
    throw new LatchworkError("a generator can be read by only one lane", "Give a list, or a function of the step.");
  return compareSeeds((own) => new StreamTest(netlist, model, { ...options, seed: own }), seed, lanes, vcd);
}

/**
 * Resets the circuit, then runs it and its model on the same stimulus and compares every output in every cycle or, if its
 * ports are channels, every token.
 */
export function compareWithModel(circuit: Circuit, model: AnyModel, options: CompareOptions = {}): Comparison {
  const netlist = netlistOf(circuit, "a comparison with a model");
  const simulatorOptions = simulatorOptionsOf(netlist, options, ["vcd", "lanes"]);
  const lanes = checkLanes(options.lanes ?? 1, options.seed);
  if (takesStreams(netlist)) return compareStreams(netlist, model, options);
  if (lanes > 1) return compareInLanes(netlist, model, options, simulatorOptions);
  return compareWithRecording(netlist, record(netlist, model, options), simulatorOptions, options.vcd);
}
