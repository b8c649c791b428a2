import { Cell, holdsOneBit, isGate } from "../../netlist/cells.js";
import { hazardousNets } from "../../netlist/handshakes/control.js";
import { CONSTANT_NETS, FLOATING, HIGH, type Logic, type Net, UNKNOWN } from "../../netlist/logic.js";
import { type Netlist, NO_CELL } from "../../netlist/netlist.js";
import type { Actor, EarlierEngine, Engine, EngineHost } from "../engine.js";
import { OscillationWatch, roundLimit, settleLimit } from "../oscillation.js";
import { inputLayout, rowBit, type Rows } from "../rows.js";
import { Flag } from "./layout.js";
import { LongDelays } from "./long-delays.js";
import { Nets } from "./nets.js";
import { PathDelays } from "./path-delays.js";
import { StorageCells, type Surroundings } from "./storage.js";
import type { TimedCircuit } from "./timed-circuit.js";
import { TimingChecks } from "./timing-checks.js";
import { reduceGate } from "./truth-tables.js";

interface EventEngineSettings {
  readonly transport: boolean;
  /** The value of state that the netlist does not initialise. */
  readonly unset: Logic;
  readonly seed: number;
  /** The inputs at power-up. */
  readonly inputs: ReadonlyMap<Net, Logic>;
  /** To go on from where this one has got to, in place of powering up. */
  readonly earlier?: EarlierEngine;
}

/** Only an endless source that is wired straight to a sink takes this many in one instant. */
const MOST_TURNS = 10_000_000;

/** Four values, delays and timing checks: it runs every circuit. */
export class EventEngine implements Engine, Surroundings {
  readonly name = "event";
  time: number;
  readonly isTimed: boolean;
  actor: Actor | undefined;

  private readonly nets: Nets;
  private readonly longDelays: LongDelays;
  private readonly storage: StorageCells;
  private readonly mostRounds: number;
  private readonly mostDeltas: number;
  private readonly oscillation: OscillationWatch;
  private readonly netlist: Netlist;
  private readonly transport: boolean;
  private readonly paths: PathDelays | undefined;
  private readonly checks: TimingChecks | undefined;
  private readonly hazardous: ReadonlySet<Net>;
  private usesDelays: boolean = false;
  private hasWatchers: boolean = false;

  constructor(
    { netlist, original, delays, paths, windows, pulses }: TimedCircuit,
    private readonly host: EngineHost,
    { transport, earlier, inputs, seed, unset }: EventEngineSettings,
  ) {
    this.netlist = netlist;
    this.transport = transport;
    const nets = (this.nets = new Nets(netlist, delays, {
      evaluateGate: (cell) => this.evaluateGate(cell),
      evaluateStorage: (cell) => this.storage.evaluate(cell),
      scheduleSlowly: (net, value) => this.scheduleSlowly(net, value),
      pulseSwallowed: (net, value, dropped) => this.pulseSwallowed(net, value, dropped),
    }));
    this.time = earlier?.time ?? 0;
    this.isTimed = delays.rise.some(Boolean) || delays.fall.some(Boolean) || windows.length > 0;
    this.hazardous = this.isTimed ? hazardousNets(original) : new Set();
    this.longDelays = new LongDelays(nets);
    this.oscillation = new OscillationWatch(netlist, host.seedNote);
    this.storage = new StorageCells(netlist, nets, this, unset, seed);
    this.mostRounds = roundLimit(netlist.cellsWhere((kind) => !isGate(kind)).length);
    this.mostDeltas = netlist.cellCount + 1000;
    if (earlier) this.storage.copyFrom(earlier);

    // At power-up the gates settle at once. From X they can only become more definite, so this always ends.
    for (let net = 0; net < netlist.netLimit; net++) nets.start(net, inputs.get(net) ?? this.powerUpValue(net));
    for (let net = 0; earlier && net < netlist.netLimit; net++) nets.force(net, earlier.forcedOn(net));
    nets.wakeEveryCell();
    this.settleGates();
    this.storage.startFromPresent();
    nets.startFlipFlops(this.isTimed);
    if (this.isTimed) nets.useDelays(transport);
    this.usesDelays = this.isTimed;
    for (const net of this.hazardous) nets.setFlag(net, Flag.reportsPulses);
    if (paths.size > 0 && this.isTimed)
      this.paths = new PathDelays(netlist, paths, nets.values, (net, value, delay) =>
        this.sendAfter(net, value, delay),
      );
    if (windows.length + pulses.length > 0) {
      this.checks = new TimingChecks(netlist, windows, pulses, nets.values, {
        spoil: (cell, pin) => this.storage.spoil(cell, pin),
        get isChecking() {
          return !host.isResetting;
        },
        report: (violation) => host.violated(violation),
      });
    }
    for (const net of [...(this.paths?.nets ?? []), ...(this.checks?.nets ?? [])]) nets.setFlag(net, Flag.watched);
    this.update();
  }

  get isAtRest(): boolean {
    return (
      !this.nets.hasPendingChanges && this.longDelays.pendingCount === 0 && (this.actor?.dueAt ?? Infinity) === Infinity
    );
  }

  drive(net: Net, value: Logic): void {
    this.nets.apply(net, value);
  }

  driveRow({ inputs, unknownInputs }: Rows, row: number): void {
    const { nets, words } = inputLayout(this.netlist);
    for (let bit = 0; bit < nets.length; bit++) {
      const unknown = unknownInputs ? rowBit(unknownInputs, row * words, bit) : 0;
      this.nets.apply(nets[bit], rowBit(inputs, row * words, bit) | (unknown << 1));
    }
  }

  force(net: Net, value: Logic | undefined): void {
    this.nets.force(net, value);
  }

  expectForces(): void {}

  update(): void {
    for (let turn = 0; ; turn++) {
      this.settleInstant();
      if (!this.actor?.react(this.time, this.nets.values)) return;
      if (turn >= MOST_TURNS) this.oscillation.observe(turn - MOST_TURNS, this.nets.values, this.time);
    }
  }

  advanceTo(time: number, isClockEdge: boolean = false): void {
    while (this.time < time) {
      const next = Math.min(time, this.nextActivity());
      // Storage must see the edge together with the data that comes at the same time, or it would take that data.
      this.moveTo(next, isClockEdge && this.isTimed && next === time);
    }
  }

  nextActivity(): number {
    const { nets, longDelays } = this;
    const inWheel = nets.hasPendingChanges ? this.time + nets.kernel.nextDelay() : Infinity;
    return Math.min(
      inWheel,
      longDelays.pendingCount > 0 ? longDelays.firstTime : Infinity,
      this.actor?.dueAt ?? Infinity,
    );
  }

  settle(): void {
    const limit = settleLimit(this.netlist);
    for (let [step, progress] = [0, this.actor?.progress]; !this.isAtRest; step++) {
      if (this.actor?.progress !== progress) [step, progress] = [0, this.actor?.progress];
      if (step >= limit) this.oscillation.observe(step - limit, this.nets.values, this.time);
      this.moveTo(this.nextActivity());
    }
  }

  read(): Uint8Array {
    return this.nets.values;
  }

  readWord(cell: number, address: number): Uint8Array {
    const { bits, shape } = this.storage.memories.get(cell)!;
    return bits.slice(address * shape.width, (address + 1) * shape.width);
  }

  writeWord(cell: number, address: number, bits: readonly Logic[]): void {
    this.storage.memories.get(cell)!.bits.set(bits, address * bits.length);
    this.nets.wakeGate(cell);
  }

  watch(nets: Int32Array): void {
    this.hasWatchers = true;
    for (const net of nets) this.nets.setFlag(net, Flag.watched);
  }

  readWatched(): Uint8Array {
    return this.nets.values;
  }

  takeChanges(): Int32Array {
    return this.nets.takeChanges();
  }

  runCycles(): number {
    return 0;
  }

  isStateKnown(): boolean {
    const { netlist, nets } = this;
    return (
      netlist.cellsWhere(holdsOneBit).every((cell) => nets.heading(netlist.outputOf(cell)) !== UNKNOWN) &&
      [...this.storage.memories.values()].every(({ bits }) => !bits.includes(UNKNOWN))
    );
  }

  assertionFailed(cell: number, value: Logic): void {
    this.host.assertionFailed(cell, this.time, value);
  }

  private settleInstant(): void {
    const { nets, mostRounds } = this;
    for (let round = 0; ; round++) {
      this.settleGates();
      if (!nets.hasAwakeStorage && !this.finishInstant()) return;
      if (round >= mostRounds) this.oscillation.observe(round - mostRounds, nets.values, this.time);
      nets.kernel.sampleStorage();
    }
  }

  /** Checks timing and starts the pin-to-pin delays, and says whether that has left anything to do now. */
  private finishInstant(): boolean {
    const { nets, paths, checks, time } = this;
    if (!paths && !(checks && nets.hasChanges)) return false;
    // Both ignore a net that they have already seen at its value, so the list can stay for the watchers.
    const changed = this.hasWatchers ? nets.peekChanges() : nets.takeChanges();
    const hasSpoilt = checks?.flush(changed, time) ?? false;
    return (paths?.flush(changed, time) ?? false) || hasSpoilt;
  }

  private sendAfter(net: Net, value: Logic, delay: number): void {
    this.nets.setDelays(net, delay, delay);
    this.nets.schedule(net, value);
  }

  private evaluateGate(cell: number): void {
    const { netlist, nets } = this;
    if (this.paths?.defer(cell)) return;
    if (netlist.kindOf(cell) === Cell.memory) return this.storage.readMemory(cell);
    const value = reduceGate(netlist.cells, cell, nets.values);
    if (netlist.kindOf(cell) !== Cell.delayLine || !this.usesDelays) nets.schedule(netlist.outputOf(cell), value);
    else this.longDelays.transport(netlist.outputOf(cell), value, this.time);
  }

  private scheduleSlowly(net: Net, value: Logic): void {
    if (this.transport) return this.longDelays.transport(net, value, this.time);
    const dropped = this.longDelays.schedule(net, value, this.time);
    if (dropped !== undefined && this.hazardous.has(net)) this.pulseSwallowed(net, value, dropped);
  }

  private pulseSwallowed(net: Net, value: Logic, dropped: Logic): void {
    if (value <= HIGH && dropped <= HIGH) this.host.pulseSwallowed(net, this.time);
  }

  private powerUpValue(net: Net): Logic {
    if (net < CONSTANT_NETS) return net;
    const cell = this.netlist.driver[net];
    if (cell === NO_CELL) return FLOATING;
    const kind = this.netlist.kindOf(cell);
    return isGate(kind) || kind === Cell.memory ? UNKNOWN : this.storage.state[net];
  }

  private moveTo(time: number, onlyGates: boolean = false): void {
    this.host.leaveInstant();
    this.nets.moveBy(time - this.time);
    this.time = time;
    if (onlyGates) this.settleGates();
    else this.update();
  }

  /** A delta is one wave of gates or, without delays, one sweep through them all. */
  private settleGates(): void {
    const { nets, longDelays, mostDeltas, time } = this;
    longDelays.applyDue(time);
    for (let delta = 0; ; delta++) {
      const hasGivenUp = nets.kernel.settleGates(delta < mostDeltas ? mostDeltas : 1);
      if (!longDelays.applyDue(time) && !hasGivenUp) return;
      if (hasGivenUp) delta = Math.max(delta, mostDeltas);
      if (delta >= mostDeltas) this.oscillation.observe(delta - mostDeltas, nets.values, time);
    }
  }
}
