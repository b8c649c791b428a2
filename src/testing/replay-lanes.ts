import { ROWS } from "../gatesim/compiled/harness.js";
import { LANES } from "../gatesim/compiled/planes.js";
import { LaneRun } from "../gatesim/lanes/lane-run.js";
import { withThreads } from "../gatesim/lanes/threads.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { inputLayout, outputLayout } from "../gatesim/rows.js";
import type { Netlist } from "../netlist/netlist.js";
import type { Recording } from "./recording.js";

/** Runs recordings of one length, each in a lane, and gives the lanes that had a wrong output or failed an assertion. */
export function findFailingLanes(
  netlist: Netlist,
  recordings: readonly Recording[],
  options: SimulatorOptions,
): number[] {
  const run = new LaneRun(netlist, recordings.length, options, { retiresFailingLanes: true });
  const [inputWords, outputWords] = [inputLayout(netlist).words, outputLayout(netlist).words];
  const capacity = run.groups[0].rowsPerLane;
  /** Visits each lane's row for some cycles of a batch, with its place among its group's rows. */
  const forEachRow = (
    first: number,
    count: number,
    visit: (lane: number, row: number, place: number) => void,
  ): void => {
    for (let lane = 0; lane < recordings.length; lane++)
      for (let row = 0; row < count; row++) visit(lane, first + row, row * LANES + (lane % LANES));
  };
  run.resetIfItCan();
  withThreads((threads) =>
    recordings[0].forEach(({ count: batchLength }, batch) => {
      for (let first = 0; first < batchLength; first += capacity) {
        const count = Math.min(capacity, batchLength - first);
        const inputRows = run.groups.map((group) => group.inputRows);
        forEachRow(first, count, (lane, row, place) => {
          const [rows, { inputs }] = [inputRows[Math.floor(lane / LANES)], recordings[lane][batch]];
          for (let word = 0; word < inputWords; word++)
            rows[place * inputWords + word] = inputs[row * inputWords + word];
        });
        run.run(run.groups, ROWS, count, threads);
        const outputRows = run.groups.map((group) => group.outputRows);
        forEachRow(first, count, (lane, row, place) => {
          const [rows, { expected, cared }] = [outputRows[Math.floor(lane / LANES)], recordings[lane][batch]];
          for (let word = 0, at = row * outputWords; word < outputWords; word++, at++)
            if ((rows[place * outputWords + word] ^ expected[at]) & cared[at]) run.groupOf(lane).retire(lane);
        });
      }
    }),
  );
  return [...recordings.keys()].filter((lane) => !run.groupOf(lane).isActive(lane));
}
