import { checkCount, type SimulatorOptions } from "../gatesim/options.js";
import { Random } from "../gatesim/random.js";
import { inputLayout } from "../gatesim/rows.js";
import { LatchworkError, type SourceLocation } from "../netlist/errors.js";
import type { Net } from "../netlist/logic.js";
import { netPath, signalOfNet } from "../netlist/names.js";
import type { Netlist } from "../netlist/netlist.js";
import { type Comparison, compareWithRecording, simulatorOptionsOf, type TestOptions } from "./compare.js";
import { survivorsInLanes, survivorsInTurn, survivorsOfStreams } from "./fault-trials.js";
import { type AnyModel, record, type Recording } from "./recording.js";
import { type Circuit, netlistOf, runsInLanes, simulateFromReset } from "./simulate.js";
import { StreamTest } from "./streams/compare.js";
import { takesStreams } from "./streams/stimulus.js";

/** For `faultCoverage`. */
export interface FaultOptions extends TestOptions {
  /** How many faults to try; all of them if the circuit has no more. The default is 200. */
  readonly faults?: number;
}

/** A net held at one value. */
export interface Fault {
  readonly net: string;
  readonly stuckAt: 0 | 1;
  readonly location?: SourceLocation;
}

/** How many stuck-at faults were tried, and how many the test noticed. */
export interface FaultCoverage {
  readonly injected: number;
  readonly detected: number;
  /** The faults that the test did not notice. */
  readonly survivors: readonly Fault[];
}

/** The data inputs and the output of every cell. */
export function faultSites(netlist: Netlist): Net[] {
  return [...inputLayout(netlist).nets, ...netlist.cells.outputs];
}

export function placeOfNet(netlist: Netlist, net: Net): SourceLocation | undefined {
  return netlist.cells.source[netlist.driver[net]] ?? signalOfNet(netlist, net)?.source;
}

/** Each fault is a net times two plus its value, drawn evenly and without repeats. */
function drawFaults(netlist: Netlist, count: number, seed: number): number[] {
  const faults = faultSites(netlist).flatMap((net) => [2 * net, 2 * net + 1]);
  const random = new Random(seed);
  for (let drawn = 0; drawn < Math.min(count, faults.length); drawn++) {
    const other = drawn + random.below(faults.length - drawn);
    [faults[drawn], faults[other]] = [faults[other], faults[drawn]];
  }
  return faults.slice(0, count);
}

/** Draws random faults, and has `findSurvivors` try them. */
function tryFaults(
  netlist: Netlist,
  count: number = 200,
  seed: number = 1,
  findSurvivors: (faults: readonly number[]) => readonly number[],
): FaultCoverage {
  const faults = drawFaults(netlist, checkCount(count, "the number of faults"), seed);
  const survivors = findSurvivors(faults).map((fault): Fault => ({
    net: netPath(netlist, fault >> 1),
    stuckAt: fault & 1 ? 1 : 0,
    location: placeOfNet(netlist, fault >> 1),
  }));
  const { compare } = new Intl.Collator("en", { numeric: true });
  survivors.sort((a, b) => compare(a.net, b.net) || a.stuckAt - b.stuckAt);
  return { injected: faults.length, detected: faults.length - survivors.length, survivors };
}

/** Tries random faults against a recorded test that the circuit passes. */
export function coverageOf(
  netlist: Netlist,
  recording: Recording,
  options: SimulatorOptions,
  count?: number,
): FaultCoverage {
  const findSurvivors = runsInLanes(simulateFromReset(netlist, options)) ? survivorsInLanes : survivorsInTurn;
  return tryFaults(netlist, count, options.seed, (faults) => findSurvivors(netlist, recording, options, faults));
}

/** The same for a design with channels. */
export function streamCoverageOf(test: StreamTest, seed?: number, count?: number): FaultCoverage {
  return tryFaults(test.netlist, count, seed, (faults) => survivorsOfStreams(test, faults));
}

function refuseFailure({ firstMismatch, firstViolation }: Comparison): void {
  const failure = firstViolation?.message ?? firstMismatch?.report;
  if (failure !== undefined)
    throw new LatchworkError("the test fails without any fault, so it would seem to detect them all", failure);
}

/** How good a test is: holds random nets stuck, one at a time, and counts how often the comparison notices. */
export function faultCoverage(circuit: Circuit, model: AnyModel, options: FaultOptions = {}): FaultCoverage {
  const netlist = netlistOf(circuit, "faultCoverage()");
  const simulatorOptions = simulatorOptionsOf(netlist, options, ["faults"]);
  const { faults, ...testOptions } = options;
  if (takesStreams(netlist)) {
    const test = new StreamTest(netlist, model, testOptions);
    refuseFailure(test.compare());
    return streamCoverageOf(test, options.seed, faults);
  }
  const recording = record(netlist, model, options);
  refuseFailure(compareWithRecording(netlist, recording, simulatorOptions));
  return coverageOf(netlist, recording, simulatorOptions, faults);
}
