import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { hasReset, type Netlist } from "../../netlist/netlist.js";
import { checkTimeRange } from "../../netlist/time.js";
import { type ClockingOptions, USUAL_PERIOD } from "../../netlist/waveform.js";
import { Clocks } from "../clocks.js";
import type { Harness } from "../compiled/harness.js";
import { LaneGroup, type LaneListener } from "../compiled/lane-group.js";
import { LANES } from "../compiled/planes.js";
import { compiledEngineRefusal } from "../compiled/refusal.js";
import { advanceWithClocks, driveResets, powerUpInputs, resetLength } from "../edges.js";
import { checkSeed } from "../random.js";
import type { Threads } from "./threads.js";

/** Each group has a WebAssembly memory, for which V8 reserves gigabytes of address space. */
export const MOST_LANES = 65_536;

export function checkLanes(lanes: number, seed: number = 1): number {
  if (!Number.isInteger(lanes) || lanes < 1 || lanes > MOST_LANES)
    throw new LatchworkError(`lanes must be a whole number from 1 to ${MOST_LANES}, not ${showHostValue(lanes)}`);
  if (checkSeed(seed) + lanes - 1 <= 0xffffffff) return lanes;
  throw new LatchworkError(
    `${lanes} lanes from seed ${seed} would pass the last seed, 4294967295`,
    "Lane i uses seed + i: start from a lower one.",
  );
}

/** Any number of lanes, in groups of 128 that keep in step. `LaneSimulator` adds the names. */
export class LaneRun {
  readonly clocks: Clocks;
  readonly groups: readonly LaneGroup[];

  constructor(
    private readonly netlist: Netlist,
    lanes: number,
    { clocks, period, duty, pulseWidth }: ClockingOptions,
    listener: LaneListener,
  ) {
    const refusal = compiledEngineRefusal(netlist);
    if (refusal)
      throw new LatchworkError(
        refusal.problem,
        "Lanes need that engine: simulate one run at a time.",
        refusal.location,
      );
    this.clocks = new Clocks(netlist, { clocks, period, duty, pulseWidth }, USUAL_PERIOD);
    const inputs = powerUpInputs(netlist, this.clocks);
    this.groups = Array.from({ length: Math.ceil(lanes / LANES) }, (_, index) => {
      const first = index * LANES;
      return new LaneGroup(netlist, first, Math.min(LANES, lanes - first), inputs, listener);
    });
  }

  groupOf(lane: number): LaneGroup {
    return this.groups[Math.floor(lane / LANES)];
  }

  /** Does something to each group from outside, and works out what follows at once. */
  change(action: (group: LaneGroup) => void): void {
    for (const group of this.groups) {
      action(group);
      group.update();
    }
  }

  advanceBy(duration: number): void {
    for (const group of this.groups) advanceWithClocks(group, this.clocks, checkTimeRange(group.time + duration));
  }

  reset(cycles: number): void {
    this.change((group) => driveResets(group, this.netlist, true));
    this.advanceBy(resetLength(this.clocks, cycles));
    this.change((group) => driveResets(group, this.netlist, false));
  }

  resetIfItCan(): void {
    if (hasReset(this.netlist)) this.reset(1);
  }

  /** Runs `groups` for `cycles` cycles. `inStep` is called now and then, when all have got equally far. */
  run(groups: readonly LaneGroup[], harness: Harness, cycles: number, threads: Threads, inStep?: () => void): void {
    const { clocks } = this;
    for (const { time } of groups) checkTimeRange(time + cycles * clocks.period);
    const done = groups.map(() => 0);
    while (done.some((count) => count < cycles)) {
      // A failed assertion ends a job early. Its group then catches up before the others go on.
      const ahead = Math.max(...done);
      const end = done.some((count) => count < ahead) ? ahead : cycles;
      const jobs = groups.flatMap((group, index) => {
        if (done[index] === end) return [];
        const job = group.jobFor(clocks.planFrom(group.time), harness, done[index], end);
        if (!job) group.runEdgeByEdge(clocks, harness, done[index]++);
        return job ? [{ job, index }] : [];
      });
      const results = threads.run(jobs.map(({ job }) => job));
      jobs.forEach(({ job, index }, at) => (done[index] += job.finish(results[at])));
      if (done.every((count) => count === done[0])) inStep?.();
    }
  }
}
