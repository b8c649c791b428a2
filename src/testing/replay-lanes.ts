import { ROWS } from "../gatesim/compiled/harness.js";
import { LANES } from "../gatesim/compiled/planes.js";
import { LaneRun } from "../gatesim/lanes/lane-run.js";
import { type Threads, withThreads } from "../gatesim/lanes/threads.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { inputLayout, outputLayout } from "../gatesim/rows.js";
import type { Netlist } from "../netlist/netlist.js";
import type { RecordedBatch, Recording } from "./recording.js";

/** Runs up to 128 recordings of one length, a lane each. Gives the lanes with a wrong output or a failed assertion. */
export function findFailingLanes(
  netlist: Netlist,
  recordings: readonly Recording[],
  options: SimulatorOptions,
): number[] {
  const run = new LaneRun(netlist, recordings.length, options, { retiresFailingLanes: true });
  const [group] = run.groups;
  const [inputWords, outputWords] = [inputLayout(netlist).words, outputLayout(netlist).words];

  /** A cycle's rows lie lane after lane. */
  const runCycles = (batches: readonly RecordedBatch[], first: number, count: number, threads: Threads): void => {
    const { inputRows } = group;
    batches.forEach(({ inputs }, lane) => {
      for (let row = 0; row < count; row++)
        for (let word = 0; word < inputWords; word++)
          inputRows[(row * LANES + lane) * inputWords + word] = inputs[(first + row) * inputWords + word];
    });
    run.run([group], ROWS, count, threads);
    const { outputRows } = group;
    batches.forEach(({ expected, cared }, lane) => {
      for (let row = 0; row < count; row++)
        for (let word = 0, at = (first + row) * outputWords; word < outputWords; word++, at++)
          if ((outputRows[(row * LANES + lane) * outputWords + word] ^ expected[at]) & cared[at]) group.retire(lane);
    });
  };

  run.resetIfItCan();
  withThreads((threads) =>
    recordings[0].forEach(({ count }, index) => {
      const batches = recordings.map((recording) => recording[index]);
      for (let first = 0; first < count; first += group.rowsPerLane)
        runCycles(batches, first, Math.min(group.rowsPerLane, count - first), threads);
    }),
  );
  return group.lanes.filter((lane) => !group.isActive(lane));
}
