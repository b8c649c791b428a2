// Running a recorded test against stuck-at faults. A fault is a net times two, plus the value at which it is stuck.
import { CHECKED } from "../gatesim/compiled/harness.js";
import { LANES } from "../gatesim/compiled/planes.js";
import { LaneRun } from "../gatesim/lanes/lane-run.js";
import { THREADING, type Threads, withThreads } from "../gatesim/lanes/threads.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { inputLayout, outputLayout } from "../gatesim/rows.js";
import type { Simulator } from "../gatesim/simulator.js";
import { SimulationError } from "../netlist/errors.js";
import type { Net } from "../netlist/logic.js";
import type { Netlist } from "../netlist/netlist.js";
import type { RecordedBatch, Recording } from "./recording.js";
import { findWrongRows, replay } from "./replay.js";
import { resetIfItCan, simulate } from "./simulate.js";
import type { StreamTest } from "./streams/compare.js";

/** Most faults show early. After each of these lengths the rest start again, packed into fewer lanes. */
const STAGE_CYCLES = [200, 4000, Infinity];

function inject(sim: Simulator, fault: number, faults: readonly number[]): void {
  sim.core.hasForces = true;
  sim.act(() =>
    sim.core.change((engine) => {
      engine.expectForces(faults.map((each) => each >> 1));
      engine.force(fault >> 1, fault & 1);
    }),
  );
}

function survivorsOf(faults: readonly number[], passes: (fault: number) => boolean): number[] {
  return faults.filter((fault) => {
    try {
      return passes(fault);
    } catch (error) {
      // A failed assertion or an oscillation would fail the test too.
      if (error instanceof SimulationError) return false;
      throw error;
    }
  });
}

/** The faults that the test does not notice, tried one at a time on any engine. */
export function survivorsInTurn(
  netlist: Netlist,
  recording: Recording,
  options: SimulatorOptions,
  faults: readonly number[],
): number[] {
  return survivorsOf(faults, (fault) => {
    const sim = simulate(netlist, options);
    inject(sim, fault, faults);
    resetIfItCan(sim);
    return recording.every((batch) => findWrongRows(sim, batch, replay(sim, batch)).length === 0);
  });
}

export function survivorsOfStreams(test: StreamTest, faults: readonly number[]): number[] {
  return survivorsOf(
    faults,
    (fault) => test.run({ prepare: (sim) => inject(sim, fault, faults) }, true).failedAt === undefined,
  );
}

/** Each row holds the inputs, the expected outputs and which of those matter. */
function checkedRows(netlist: Netlist, { count, inputs, expected, cared }: RecordedBatch): Int32Array {
  const [inputWords, outputWords] = [inputLayout(netlist).words, outputLayout(netlist).words];
  const rows = new Int32Array(count * (inputWords + 2 * outputWords));
  for (let row = 0, at = 0; row < count; row++) {
    for (let word = 0; word < inputWords; word++) rows[at++] = inputs[row * inputWords + word];
    for (let word = 0; word < outputWords; word++) rows[at++] = expected[row * outputWords + word];
    for (let word = 0; word < outputWords; word++) rows[at++] = cared[row * outputWords + word];
  }
  return rows;
}

function survivorsSideBySide(
  netlist: Netlist,
  recording: Recording,
  options: SimulatorOptions,
  faults: readonly number[],
  forceable: ReadonlySet<Net>,
  threads: Threads,
): number[] {
  const run = new LaneRun(netlist, faults.length, options, { retiresFailingLanes: true });
  run.change((group) => {
    group.expectForces(forceable);
    for (const lane of group.lanes) group.forceLane(lane, faults[lane] >> 1, faults[lane] & 1);
  });
  run.resetIfItCan();
  for (const batch of recording) {
    const groups = run.groups.filter((group) => group.hasActiveLanes);
    if (groups.length === 0) break;
    const rows = checkedRows(netlist, batch);
    for (const group of groups) group.inputRows.set(rows);
    run.run(groups, CHECKED, batch.count, threads);
  }
  return faults.filter((_, lane) => run.groupOf(lane).isActive(lane));
}

/** The same as `survivorsInTurn` on the compiled engine, with a lane for each fault. */
export function survivorsInLanes(
  netlist: Netlist,
  recording: Recording,
  options: SimulatorOptions,
  faults: readonly number[],
): readonly number[] {
  const lanesAtOnce = 2 * THREADING.mostThreads() * LANES;
  return withThreads((threads) => {
    let [left, batchesRun] = [faults, 0];
    for (const cycles of STAGE_CYCLES) {
      const start = left.length <= LANES ? recording : recording.filter(({ first }) => first < cycles);
      if (start.length <= batchesRun) continue;
      // One program serves the whole stage, since compiling takes longer than most trials do.
      const forceable = new Set(left.map((fault) => fault >> 1));
      const waves = Array.from({ length: Math.ceil(left.length / lanesAtOnce) }, (_, wave) =>
        left.slice(wave * lanesAtOnce, (wave + 1) * lanesAtOnce),
      );
      left = waves.flatMap((wave) => survivorsSideBySide(netlist, start, options, wave, forceable, threads));
      batchesRun = start.length;
    }
    return left;
  });
}
