import { Cell, CellFlag, holdsOneBit, isGate } from "../../netlist/cells.js";
import type { NetDelays } from "../../netlist/delays.js";
import { CONSTANT_NETS, FLOATING, HIGH, type Logic, type Net, UNKNOWN } from "../../netlist/logic.js";
import { type Netlist, NO_CELL } from "../../netlist/netlist.js";
import { clockPorts } from "../clocks.js";
import type { EarlierEngine, Engine, EngineHost } from "../engine.js";
import { OscillationWatch, roundLimit } from "../oscillation.js";
import { inputLayout, rowBit, type Rows } from "../rows.js";
import { Flag } from "./layout.js";
import { LongDelays } from "./long-delays.js";
import { Nets } from "./nets.js";
import { StorageCells, type Surroundings } from "./storage.js";
import { reduceGate } from "./truth-tables.js";

export interface EventEngineSettings {
  readonly delays: NetDelays;
  /** The value of state that the netlist does not initialise. */
  readonly unset: Logic;
  readonly seed: number;
  /** The inputs at power-up. */
  readonly inputs: ReadonlyMap<Net, Logic>;
  /** To go on from where this one has got to, in place of powering up. */
  readonly earlier?: EarlierEngine;
}

/** Four values and inertial delays: it runs every circuit. */
export class EventEngine implements Engine, Surroundings {
  readonly name = "event";
  time: number;
  readonly isTimed: boolean;

  private readonly nets: Nets;
  private readonly longDelays: LongDelays;
  private readonly storage: StorageCells;
  private readonly mostRounds: number;
  private readonly mostDeltas: number;
  private readonly oscillation: OscillationWatch;
  private usesDelays: boolean = false;

  constructor(
    private readonly netlist: Netlist,
    private readonly host: EngineHost,
    { delays, earlier, inputs, seed, unset }: EventEngineSettings,
  ) {
    const nets = (this.nets = new Nets(netlist, delays, {
      evaluateGate: (cell) => this.evaluateGate(cell),
      evaluateStorage: (cell) => this.storage.evaluate(cell),
      scheduleSlowly: (net, value) => this.scheduleSlowly(net, value),
      pulseSwallowed: (net, value, dropped) => this.pulseSwallowed(net, value, dropped),
    }));
    this.time = earlier?.time ?? 0;
    this.isTimed = delays.rise.some(Boolean) || delays.fall.some(Boolean);
    this.longDelays = new LongDelays(nets, delays);
    this.oscillation = new OscillationWatch(netlist);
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
    if (this.isTimed) nets.useDelays();
    this.usesDelays = this.isTimed;
    for (const net of netlist.cells.outputs) if (this.isHazardous(net)) nets.setFlag(net, Flag.reportsPulses);
    this.update();
  }

  get isAtRest(): boolean {
    return !this.nets.hasPendingChanges && this.longDelays.pendingCount === 0;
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
    const { nets, mostRounds } = this;
    for (let round = 0; ; round++) {
      this.settleGates();
      if (!nets.hasAwakeStorage) return;
      if (round >= mostRounds) this.oscillation.observe(round - mostRounds, nets.values, this.time);
      nets.kernel.sampleStorage();
    }
  }

  advanceTo(time: number): void {
    while (this.time < time) this.moveTo(Math.min(time, this.nextActivity()));
  }

  nextActivity(): number {
    const { nets, longDelays } = this;
    const inWheel = nets.hasPendingChanges ? this.time + nets.kernel.nextDelay() : Infinity;
    return longDelays.pendingCount > 0 ? Math.min(inWheel, longDelays.firstTime) : inWheel;
  }

  settle(): void {
    const limit = 100_000 + 20 * this.netlist.cellCount;
    for (let step = 0; !this.isAtRest; step++) {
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

  private evaluateGate(cell: number): void {
    const { netlist, nets } = this;
    if (netlist.kindOf(cell) === Cell.memory) return this.storage.readMemory(cell);
    const value = reduceGate(netlist.cells, cell, nets.values);
    if (netlist.kindOf(cell) !== Cell.delayLine || !this.usesDelays) nets.schedule(netlist.outputOf(cell), value);
    else this.longDelays.transport(netlist.outputOf(cell), value, this.time);
  }

  private scheduleSlowly(net: Net, value: Logic): void {
    const dropped = this.longDelays.schedule(net, value, this.time);
    if (dropped !== undefined && this.isHazardous(net)) this.pulseSwallowed(net, value, dropped);
  }

  /** Only cells that the user placed in a clockless design count: the glitches of a word-level operator are harmless. */
  private isHazardous(net: Net): boolean {
    return this.netlist.hasFlag(this.netlist.driver[net], CellFlag.placed) && clockPorts(this.netlist).length === 0;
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

  private moveTo(time: number): void {
    this.host.leaveInstant();
    this.nets.moveBy(time - this.time);
    this.time = time;
    this.update();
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
