import { Cell } from "../../netlist/cells.js";
import { HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../../netlist/netlist.js";
import type { CyclePlan } from "../clocks.js";
import type { EarlierEngine, Engine, EngineHost } from "../engine.js";
import type { OscillationWatch } from "../oscillation.js";
import { inputLayout, outputLayout, type Rows } from "../rows.js";
import { NoMemoryError } from "../wasm/memory.js";
import type { Cycle } from "./cycle.js";
import { HELD_INPUTS, ROWS } from "./harness.js";
import { IdleLogic } from "./idle-logic.js";
import { LaneGroup } from "./lane-group.js";
import { Machine, MOST_CYCLES_A_CALL } from "./machine.js";
import { fitsInLanes, memoryMapOf } from "./memory-map.js";
import { LANES } from "./planes.js";
import { Probe, ProbedNets } from "./probe.js";
import type { AssertionCheck } from "./unroller.js";

/** The nets that every test reads, which are much cheaper to work out than all of them: ports and assertions. */
const outsideNets = oncePerNetlist((netlist: Netlist): ProbedNets => {
  const conditions = netlist.cellsWhere((kind) => kind === Cell.assertion).map((cell) => netlist.inputOf(cell, 1));
  const groups = [...netlist.portSignals.map((port) => port.nets), conditions];
  return new ProbedNets(netlist, memoryMapOf(netlist, 1), groups);
});

const everyNet = oncePerNetlist(
  (netlist: Netlist) => new ProbedNets(netlist, memoryMapOf(netlist, 1), [netlist.driver.map((_, net) => net)]),
);

/** Two values and no delays, as WebAssembly. */
export class CompiledEngine extends Machine implements Engine, EarlierEngine {
  readonly name = "compiled";
  readonly isAtRest: boolean = true;

  /** Counts the changes to the circuit, so that a probe knows when it is out of date. */
  private version: number = 0;
  private outside: Probe | undefined;
  private watched: Probe | undefined;
  private everything: Probe | undefined;
  private readonly idleLogic: Map<Cycle, IdleLogic> = new Map();
  /** Without state one cycle does not depend on another, so long runs take a lane for each. */
  private isStateless: boolean;
  private cycleLanes: LaneGroup | undefined;

  constructor(
    netlist: Netlist,
    private readonly host: EngineHost,
    inputs: ReadonlyMap<Net, Logic>,
  ) {
    super(netlist, 1);
    const controls = netlist.portSignals.some((port) => port.control);
    this.isStateless = this.map.storageCells.length === 0 && !controls && fitsInLanes(netlist);
    this.powerUp(inputs);
  }

  driveRow({ inputs }: Rows, row: number): void {
    const { nets, words } = inputLayout(this.netlist);
    const { bytes } = this;
    const { held } = this.map;
    for (let bit = 0, start = row * words, count = nets.length; bit < count; bit++)
      bytes[held[nets[bit]]] = (inputs[start + (bit >> 5)] >>> bit) & 1;
  }

  force(net: Net, value: Logic | undefined): void {
    this.isStateless = false;
    this.stateVersion++;
    this.bytes[this.map.forcedLow + net] = Number(value === LOW);
    this.bytes[this.map.forcedHigh + net] = Number(value === HIGH);
  }

  heldOn(net: Net): Logic {
    return this.bytes[this.map.held[net]];
  }

  forcedOn(net: Net): Logic | undefined {
    return this.bytes[this.map.forcedHigh + net] ? HIGH : this.bytes[this.map.forcedLow + net] ? LOW : undefined;
  }

  override update(): void {
    this.version++;
    super.update();
  }

  advanceTo(time: number): void {
    if (time === this.time) return;
    this.host.leaveInstant();
    this.time = time;
  }

  nextActivity(): number {
    return Infinity;
  }

  settle(): void {}

  read(nets: ArrayLike<Net>): Uint8Array {
    if (this.watched?.probed.coversAll(nets)) return this.refresh(this.watched);
    if (outsideNets(this.netlist).coversAll(nets))
      return this.refresh((this.outside ??= new Probe(outsideNets(this.netlist), false)));
    return this.refresh((this.everything ??= new Probe(everyNet(this.netlist), false)));
  }

  watch(nets: Int32Array): void {
    const { netlist, watched } = this;
    const groups = [nets, watched?.probed.nets ?? [], watched?.probed.dangling ?? []];
    this.watched = new Probe(new ProbedNets(netlist, this.map, groups), true);
  }

  readWatched(): Uint8Array {
    return this.refresh(this.watched!);
  }

  takeChanges(): Int32Array {
    this.readWatched();
    return this.watched!.changes.takeAll();
  }

  runCycles(plan: CyclePlan, wanted: number, rows: Rows | undefined, first: number): number {
    const done =
      rows && wanted >= LANES && this.hasCycleLanes()
        ? this.runSideBySide(plan, wanted, rows, first)
        : this.runInTurn(plan, wanted, rows, first);
    if (done === 0) return 0;
    this.version++;
    this.stateVersion++;
    if (rows) {
      const outputWords = outputLayout(this.netlist).words;
      rows.unknownOutputs.fill(0, first * outputWords, (first + done) * outputWords);
      this.driveRow(rows, first + done - 1);
    }
    return done;
  }

  protected checkFailed({ cell }: AssertionCheck, time: number): void {
    this.host.assertionFailed(cell, time, LOW);
  }

  protected stillChanging(watch: OscillationWatch, roundsPastLimit: number): void {
    const values = this.read(everyNet(this.netlist).nets);
    this.version++;
    watch.observe(roundsPastLimit, values, this.time);
  }

  private hasCycleLanes(): boolean {
    try {
      if (this.isStateless) this.cycleLanes ??= new LaneGroup(this.netlist, 0, LANES, new Map(), {});
    } catch (error) {
      if (!(error instanceof NoMemoryError)) throw error;
      this.isStateless = false;
    }
    return this.isStateless;
  }

  private runSideBySide(plan: CyclePlan, wanted: number, rows: Rows, first: number): number {
    const count = Math.min(wanted, this.map.rowCapacity);
    this.cycleLanes!.runStatelessRows(plan, rows, first, count);
    this.time += count * plan.period;
    return count;
  }

  private runInTurn(plan: CyclePlan, wanted: number, rows: Rows | undefined, first: number): number {
    const { map } = this;
    const cycle = this.cycleOf(plan, rows ? ROWS : HELD_INPUTS);
    if (!cycle) return 0;
    let idle = this.idleLogic.get(cycle);
    if (!idle)
      this.idleLogic.set(cycle, (idle = new IdleLogic(cycle, map, rows ? inputLayout(this.netlist).nets : [])));
    const program = idle.programFor(this.words);
    const count = Math.min(wanted, idle.cyclesAllowed, rows ? map.rowCapacity : MOST_CYCLES_A_CALL);
    const run = this.instanceOf(program);
    if (rows) this.copyRowsIn(rows, first, count);
    const done = count - run(map.inputRows, map.outputRows, count);
    if (rows) this.copyRowsOut(rows, first, done);
    this.bytes[map.woke] = 0;
    this.passCycles(plan, program, done);
    idle.noteRun(done, this.words);
    return done;
  }

  private refresh(probe: Probe): Uint8Array {
    if (probe.version !== this.version) {
      const nets = probe.stateVersion === this.stateVersion ? probe.probed.followingInputs : probe.probed.nets;
      probe.version = this.version;
      probe.stateVersion = this.stateVersion;
      this.execute(this.programs.probe(nets), 0, this.map.scratch);
      probe.takeRow(this.words, this.map.scratch >> 2, nets.length);
    }
    return probe.values;
  }
}
