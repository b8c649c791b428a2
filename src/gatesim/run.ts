import { Cell } from "../netlist/cells.js";
import { SimulationError } from "../netlist/errors.js";
import { hasChannels } from "../netlist/handshakes/channels.js";
import { HIGH, type Logic, type Net, UNKNOWN } from "../netlist/logic.js";
import { hasReset, type Netlist } from "../netlist/netlist.js";
import { checkTimeRange } from "../netlist/time.js";
import { chooseDelays, chooseEngine, choosePeriod } from "./choose-engine.js";
import { Clocks } from "./clocks.js";
import { advanceWithClocks, driveResets, idleChannels, resetLength, runEdgeByEdge } from "./edges.js";
import type { Engine, EngineHost } from "./engine.js";
import { EngineSlot } from "./engine-slot.js";
import type { EventEngine } from "./event/event-engine.js";
import { failedAssertion, type Finding, reportViolations, swallowedPulse, withNote } from "./findings.js";
import { Bench } from "./handshakes/bench.js";
import type { SimulatorOptions } from "./options.js";
import { restingAssertions } from "./resting-assertions.js";
import { inputLayout, outputLayout, type Rows, storeOutputs } from "./rows.js";

/** Follows some nets through time. */
export interface Watcher {
  readonly nets: Int32Array;
  /** `changed` holds at least the nets that have changed, and perhaps those of other watchers. `values` is by net. */
  sample(time: number, changed: Int32Array, values: Uint8Array): void;
  /** The test has control again, and may never come back. `catchUp` samples the instant that it has stopped in. */
  pause?(time: number, catchUp: () => void): void;
  close?(time: number): void;
}

const MOST_HAZARDS_KEPT = 1000;

/** By netlist, then by the clock settings under which it was tried. */
const resetTrials = new WeakMap<Netlist, Map<string, boolean>>();

/** One run of a netlist, in terms of nets: its engine, its clocks and its watchers. `Simulator` adds the names. */
export class Run implements EngineHost {
  private readonly slot: EngineSlot;
  readonly clocks: Clocks;
  readonly hazards: Finding[] = [];
  readonly bench: Bench | undefined;
  readonly seedNote: string;
  hasForces: boolean = false;
  private readonly watchers: Watcher[] = [];
  private newWatchers: Watcher[] = [];
  private violations: Finding[] = [];
  isResetting: boolean = false;
  wasReset: boolean = false;
  private resetAt: number = 0;

  private readonly catchUp = (): void => {
    if (!this.slot.awaitsReset) this.leaveInstant();
  };

  constructor(
    readonly netlist: Netlist,
    private readonly options: SimulatorOptions,
  ) {
    const { seed = 1, spread = 0 } = options;
    const isSeeded = spread > 0 || hasChannels(netlist) || netlist.cells.kind.includes(Cell.mutex);
    this.seedNote = isSeeded ? ` (seed ${seed}${spread > 0 ? `, spread ${spread}%` : ""})` : "";
    let choice = chooseEngine(netlist, options);
    if (choice === "compiled if reset" && !resetClearsUnknowns(netlist, options)) choice = "event";
    const delays = choice === "event" ? chooseDelays(netlist, options) : undefined;
    this.clocks = new Clocks(netlist, options, choosePeriod(delays));
    this.slot = new EngineSlot(netlist, this, options, this.clocks, choice, delays);
    if (!hasChannels(netlist)) return;
    (this.engine as EventEngine).actor = this.bench = new Bench(this, seed);
    this.watch(this.bench.monitor);
    this.leaveInstant();
  }

  get engine(): Engine {
    return this.slot.engine;
  }

  /** Whole cycles since the last reset. */
  get cycles(): number {
    return Math.floor((this.engine.time - this.resetAt) / this.clocks.period);
  }

  /** Does something to the circuit from outside, and works out what follows at once. */
  change(action: (engine: Engine) => void): void {
    this.slot.change(action);
  }

  /** Call before using X or Z. Says whether the engine can now take them. */
  allowUnknowns(): boolean {
    return this.slot.allowUnknowns();
  }

  /** The values by net, with `nets` up to date. What a test reads always reaches its waveform. */
  read(nets: ArrayLike<Net>): Uint8Array {
    this.commitToEngine();
    this.leaveInstant();
    return this.engine.read(nets);
  }

  watch(watcher: Watcher): void {
    this.slot.watch(watcher.nets);
    this.watchers.push(watcher);
    this.newWatchers.push(watcher);
  }

  reset(cycles: number): void {
    const setResets = (active: boolean): void => this.change((engine) => driveResets(engine, this.netlist, active));
    if (cycles > 0) this.slot.trustCompiled();
    this.bench?.forget();
    this.isResetting = this.wasReset = true;
    try {
      setResets(true);
      if (this.bench) this.change((engine) => idleChannels(engine, this.netlist));
      this.advanceBy(resetLength(this.clocks, cycles));
      if (this.clocks.running.length === 0) this.engine.settle();
      this.bench?.resetEnds(this.engine.time, this.read([]));
      setResets(false);
    } finally {
      this.isResetting = false;
    }
    this.resetAt = this.engine.time;
  }

  /** Runs whole cycles, each on its own row if there are rows. */
  runCycles(count: number, rows?: Rows): void {
    this.commitToEngine();
    checkTimeRange(this.engine.time + count * this.clocks.period);
    const plan = this.watchers.length === 0 ? this.clocks.planFrom(this.engine.time) : undefined;
    for (let row = 0; row < count;) {
      const done = (plan && this.engine.runCycles(plan, count - row, rows, row)) || this.runOneCycle(rows, row);
      row += done;
      this.reportViolations();
    }
  }

  advanceBy(duration: number): void {
    this.commitToEngine();
    this.advanceTo(checkTimeRange(this.engine.time + duration));
  }

  settle(): void {
    this.commitToEngine();
    if (this.clocks.running.length === 0) return this.engine.settle();
    // The clocks go on, so a circuit that is too slow for them never comes to rest: give up after a while.
    const giveUp = this.engine.time + 1000 * this.clocks.period;
    while (!this.engine.isAtRest && this.engine.time < giveUp) this.advanceTo(this.nextActivity());
    if (!this.engine.isAtRest)
      throw new SimulationError(
        "the circuit has not come to rest in 1,000 cycles",
        "It oscillates, or the period is too short for it.",
      );
  }

  /** When the circuit or a clock may next change. */
  nextActivity(): number {
    return Math.min(this.engine.nextActivity(), this.clocks.nextEdge(this.engine.time));
  }

  checkRestingAssertions(): void {
    const { cells, conditions } = restingAssertions(this.netlist);
    if (cells.length === 0 || this.isResetting) return;
    const values = this.engine.read(conditions);
    cells.forEach(
      (cell, index) =>
        values[conditions[index]] !== HIGH && this.assertionFailed(cell, this.engine.time, values[conditions[index]]),
    );
  }

  /** Call before control returns to the test. */
  pause(): void {
    if (this.bench) this.leaveInstant();
    for (const watcher of this.watchers) watcher.pause?.(this.engine.time, this.catchUp);
    this.reportViolations();
  }

  close(): void {
    if (this.watchers.length > 0) this.read([]);
    for (const watcher of this.watchers.splice(0)) watcher.close?.(this.engine.time);
  }

  leaveInstant(): void {
    if (this.watchers.length === 0) return;
    const { engine, newWatchers } = this;
    const changed = engine.takeChanges();
    if (changed.length === 0 && newWatchers.length === 0) return;
    if (newWatchers.length > 0) this.newWatchers = [];
    for (const watcher of this.watchers)
      watcher.sample(engine.time, newWatchers.includes(watcher) ? watcher.nets : changed, engine.readWatched());
  }

  assertionFailed(cell: number, time: number, value: Logic): void {
    this.violated(failedAssertion(this.netlist, cell, time, value));
  }

  violated(violation: Finding): void {
    // A handshake is seen to go wrong only at the end of its instant, after the hazards that follow from it.
    const effect = this.violations.findIndex(({ kind, time }) => kind === "hazard" && time === violation.time);
    const at = violation.kind === "protocol" && effect >= 0 ? effect : this.violations.length;
    this.violations.splice(at, 0, this.withSeed(violation));
  }

  withSeed(violation: Finding): Finding {
    return this.seedNote === "" ? violation : withNote(violation, this.seedNote);
  }

  pulseSwallowed(net: Net, time: number): void {
    if (this.isResetting || (!this.bench && this.hazards.length >= MOST_HAZARDS_KEPT)) return;
    const hazard = this.withSeed(swallowedPulse(this.netlist, net, time));
    if (this.hazards.length < MOST_HAZARDS_KEPT) this.hazards.push(hazard);
    // Only with channels is it known that the gate is control, and so that the hazard is a fault.
    if (this.bench) this.violations.push(hazard);
  }

  reportViolations(): void {
    if (this.bench && this.violations.length > 0) this.leaveInstant();
    if (this.violations.length > 0) reportViolations(this.violations.splice(0), this.options.onViolation);
  }

  private runOneCycle(rows: Rows | undefined, row: number): number {
    const { engine, netlist } = this;
    if (rows) {
      engine.driveRow(rows, row);
      engine.update();
    }
    runEdgeByEdge(engine, this.clocks, () => {
      if (rows) storeOutputs(outputLayout(netlist), engine.read(outputLayout(netlist).nets), rows, row);
      this.checkRestingAssertions();
    });
    return 1;
  }

  private advanceTo(time: number): void {
    advanceWithClocks(this.engine, this.clocks, time);
  }

  /** Before anything is read or time moves. Assertions that failed so far will fail again as the journal is replayed. */
  commitToEngine(): void {
    if (!this.slot.awaitsReset) return;
    this.violations = [];
    this.slot.distrustCompiled();
  }
}

/** Tries a reset on the event engine with every input unknown, to see whether it leaves any state unknown. */
function resetClearsUnknowns(netlist: Netlist, { clocks, period, duty, pulseWidth }: SimulatorOptions): boolean {
  if (!hasReset(netlist)) return false;
  const trials = resetTrials.get(netlist) ?? new Map<string, boolean>();
  resetTrials.set(netlist, trials);
  const key = JSON.stringify([clocks, period, duty, pulseWidth]);
  if (!trials.has(key)) {
    const run = new Run(netlist, { engine: "event", clocks, period, duty, pulseWidth, onViolation: () => undefined });
    run.change((engine) => inputLayout(netlist).nets.forEach((net) => engine.drive(net, UNKNOWN)));
    run.reset(1);
    trials.set(key, (run.engine as EventEngine).isStateKnown());
  }
  return trials.get(key)!;
}
