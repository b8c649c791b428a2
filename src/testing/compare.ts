import type { EngineName } from "../gatesim/engine.js";
import type { Finding } from "../gatesim/findings.js";
import { SIMULATOR_OPTIONS, type SimulatorOptions } from "../gatesim/options.js";
import type { Netlist } from "../netlist/netlist.js";
import { refuseUnknownOptions } from "../netlist/spelling.js";
import { describeMismatch, type Mismatch } from "./mismatch.js";
import { type AnyModel, record, type Recording } from "./recording.js";
import { findWrongRows, replay } from "./replay.js";
import { type Circuit, netlistOf, simulateFromReset } from "./simulate.js";
import type { StimulusOptions } from "./stimulus.js";

/** What to run, and on which simulator. */
export interface TestOptions extends StimulusOptions, Omit<SimulatorOptions, "onViolation"> {}

export interface CompareOptions extends TestOptions {
  /** Where to save the waveform of a mismatch. */
  readonly vcd?: string;
}

export interface Comparison {
  readonly engine: EngineName;
  /** Cycles compared, and how many of them had a wrong output. */
  readonly compared: number;
  readonly mismatches: number;
  readonly firstMismatch?: Mismatch;
  /** How often an assertion failed. */
  readonly violations: number;
  readonly firstViolation?: Finding;
}

const TEST_OPTIONS = ["stimulus", "cycles", ...SIMULATOR_OPTIONS.filter((name) => name !== "onViolation")];

/** The options that are the simulator's. `extra` names those that the caller adds to `TestOptions`. */
export function simulatorOptionsOf(options: TestOptions, extra: readonly string[]): SimulatorOptions {
  refuseUnknownOptions(options, [...TEST_OPTIONS, ...extra]);
  return Object.fromEntries(Object.entries(options).filter(([name]) => SIMULATOR_OPTIONS.includes(name)));
}

export function compareWithRecording(
  netlist: Netlist,
  recording: Recording,
  options: SimulatorOptions,
  vcd?: string,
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
    firstWrongCycle === undefined ? undefined : describeMismatch(netlist, recording, firstWrongCycle, options, vcd);
  return { engine: sim.engine, compared, mismatches, firstMismatch, violations, firstViolation };
}

/** Resets the circuit, then runs it and its model on the same stimulus and compares every output in every cycle. */
export function compareWithModel(circuit: Circuit, model: AnyModel, options: CompareOptions = {}): Comparison {
  const simulatorOptions = simulatorOptionsOf(options, ["vcd"]);
  const netlist = netlistOf(circuit, "a comparison with a model");
  return compareWithRecording(netlist, record(netlist, model, options), simulatorOptions, options.vcd);
}
