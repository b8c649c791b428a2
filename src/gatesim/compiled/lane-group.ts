import { HIGH, type Logic, type Net } from "../../netlist/logic.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import type { Clocks, CyclePlan } from "../clocks.js";
import { runEdgeByEdge } from "../edges.js";
import type { Job } from "../lanes/threads.js";
import type { OscillationWatch } from "../oscillation.js";
import { rowBit, type Rows } from "../rows.js";
import { type Harness, HELD_INPUTS, ROWS } from "./harness.js";
import { Machine, MOST_CYCLES_A_CALL } from "./machine.js";
import { laneBit, LANES, PLANE_BYTES, setLaneBit } from "./planes.js";
import type { AssertionCheck } from "./unroller.js";

/** A job of this many nodes takes some milliseconds, against which handing it to a thread costs little. */
const NODES_PER_JOB = 5e7;

export interface LaneListener {
  assertionFailed?(lane: number, cell: number, time: number): void;
  /** A lane that fails an assertion or oscillates is retired, with no error. */
  readonly retiresFailingLanes?: boolean;
}

/** Up to 128 copies of a circuit, each with its own state and memories, that share their clocks. */
export class LaneGroup extends Machine {
  /** The lanes' numbers, which run on from those of earlier groups. */
  readonly lanes: readonly number[];

  constructor(
    netlist: Netlist,
    firstLane: number,
    count: number,
    inputs: ReadonlyMap<Net, Logic>,
    private readonly listener: LaneListener,
  ) {
    super(netlist, LANES);
    this.lanes = Array.from({ length: count }, (_, index) => firstLane + index);
    for (const lane of this.lanes) setLaneBit(this.bytes, this.map.active, lane, 1);
    this.powerUp(inputs);
  }

  /** The most cycles in one run for which each lane has rows of its own. */
  get rowsPerLane(): number {
    return this.map.rowCapacity / LANES;
  }

  /** Where to put a run's rows, and where to find its outputs. Both are valid until a program next runs. */
  get inputRows(): Int32Array {
    return this.words.subarray(this.map.inputRows >> 2, this.map.outputRows >> 2);
  }

  get outputRows(): Int32Array {
    return this.words.subarray(this.map.outputRows >> 2, this.map.forcedLow >> 2);
  }

  get hasActiveLanes(): boolean {
    return this.isSetInAnyLane(this.map.active);
  }

  isActive(lane: number): boolean {
    return laneBit(this.bytes, this.map.active, lane) === 1;
  }

  /** The lane runs on, but its assertions and oscillations no longer count. */
  retire(lane: number): void {
    setLaneBit(this.bytes, this.map.active, lane, 0);
  }

  advanceTo(time: number): void {
    this.time = time;
  }

  driveLane(lane: number, net: Net, value: Logic): void {
    setLaneBit(this.bytes, this.map.held[net], lane, value);
  }

  forceLane(lane: number, net: Net, value: Logic): void {
    setLaneBit(this.bytes, (value === HIGH ? this.map.forcedHigh : this.map.forcedLow) + net * PLANE_BYTES, lane, 1);
  }

  /** Each lane's bits of a signal. */
  read({ nets }: Signal): Logic[][] {
    const { scratch } = this.map;
    const words = Math.ceil(nets.length / 32);
    this.execute(this.programs.probe(nets), 0, scratch);
    return this.lanes.map((_, row) => nets.map((_, bit) => rowBit(this.words, (scratch >> 2) + row * words, bit)));
  }

  /** Checks the assertions that have no clock. */
  checkAtRest(): void {
    this.execute(this.programs.sampleOutputs(HELD_INPUTS));
  }

  /** Starts lane i's stimulus from `seed + i`, and its signature afresh. */
  seedLanes(seed: number): void {
    for (let bit = 0; bit < 32; bit++) {
      this.setBit(this.map.signature + bit * PLANE_BYTES, Number(bit === 0));
      for (const lane of this.lanes)
        setLaneBit(this.bytes, this.map.stimulus + bit * PLANE_BYTES, lane, ((seed + lane) >>> bit) & 1);
    }
  }

  hashOf(lane: number): number {
    let hash = 0;
    for (let bit = 0; bit < 32; bit++) hash |= laneBit(this.bytes, this.map.signature + bit * PLANE_BYTES, lane) << bit;
    return hash;
  }

  /** A job for any thread, that runs some of the cycles from `first` up to `end`; none if they must go edge by edge. */
  jobFor(plan: CyclePlan | undefined, harness: Harness, first: number, end: number): Job | undefined {
    const cycle = plan && this.cycleOf(plan, harness);
    if (!cycle) return undefined;
    const { program } = cycle;
    const count = Math.min(end - first, MOST_CYCLES_A_CALL, Math.ceil(NODES_PER_JOB / (program.size + 1)));
    const run = this.instanceOf(program);
    const parameters = [...this.rowsAt(harness, first), count] as const;
    return {
      module: program.module,
      memory: this.memory,
      parameters,
      nodes: count * program.size,
      runHere: () => run(...parameters),
      finish: (undone) => {
        this.passCycles(plan, program, count - undone);
        cycle.noteRun(count - undone);
        return count - undone;
      },
    };
  }

  runEdgeByEdge(clocks: Clocks, harness: Harness, row: number): void {
    const rows = this.rowsAt(harness, row);
    this.execute(this.programs.applyInputs(harness), ...rows);
    this.update();
    runEdgeByEdge(this, clocks, () => this.execute(this.programs.sampleOutputs(harness), ...rows));
  }

  /** For a circuit without state: runs consecutive rows of one run, each in a lane of its own. */
  runStatelessRows(plan: CyclePlan, rows: Rows, first: number, count: number): void {
    this.copyRowsIn(rows, first, count);
    for (let pass = 0, passes = Math.ceil(count / LANES); pass < passes;) {
      const job = this.jobFor(plan, ROWS, pass, passes)!;
      pass += job.finish(job.runHere());
    }
    this.copyRowsOut(rows, first, count);
  }

  protected checkFailed({ cell, address }: AssertionCheck, time: number): void {
    for (const lane of this.lanesSetAt(address)) {
      this.listener.assertionFailed?.(lane, cell, time);
      if (this.listener.retiresFailingLanes) this.retire(lane);
    }
  }

  protected stillChanging(watch: OscillationWatch, roundsPastLimit: number): void {
    if (this.listener.retiresFailingLanes) for (const lane of this.lanesSetAt(this.map.changed)) this.retire(lane);
    else watch.observe(roundsPastLimit, this.fingerprints(), this.time);
  }

  private lanesSetAt(plane: number): number[] {
    return this.lanes.filter((lane) => laneBit(this.bytes, plane, lane));
  }

  /** By net, for those that are stored: a byte that changes when the net does in any lane. */
  private fingerprints(): Uint8Array {
    const prints = new Uint8Array(this.netlist.netLimit);
    for (const net of this.map.heldNets) {
      const plane = this.bytes.subarray(this.map.held[net], this.map.held[net] + PLANE_BYTES);
      prints[net] = plane.reduce((print, byte) => (31 * print + byte) % 251, 0);
    }
    return prints;
  }

  private rowsAt(harness: Harness, row: number): [input: number, output: number] {
    const [inputWords, outputWords] = harness.rowWords(this.netlist, LANES);
    return [this.map.inputRows + 4 * row * inputWords, this.map.outputRows + 4 * row * outputWords];
  }
}
