import { Cell, CellFlag, isGate } from "../../netlist/cells.js";
import type { NetDelays } from "../../netlist/delays.js";
import { type Grouping, groupByKey, IntList } from "../../netlist/int-list.js";
import { CONSTANT_NETS, FLOATING, HIGH, type Logic, LOW, type Net, UNKNOWN } from "../../netlist/logic.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";
import { clockPorts } from "../clocks.js";
import type { EarlierEngine, Engine, EngineHost } from "../engine.js";
import { OscillationWatch, roundLimit } from "../oscillation.js";
import { FlowOrderQueue } from "./flow-order.js";
import { StorageCells, type Surroundings } from "./storage.js";
import { TimingWheel } from "./timing-wheel.js";
import { GATE_TABLE, MOST_TABLED_INPUTS, REDUCTION_TABLE } from "./truth-tables.js";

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

/** An event is `net << 3`, plus this flag and its value if it carries its own. */
const CARRIES_VALUE = 4;
const NOT_DUE = -1;

/** The cells to wake when a net changes. A mutex waits for its own grants to fall. */
const sensitivity = oncePerNetlist(({ cells, netLimit }: Netlist): Grouping =>
  groupByKey(netLimit, (add) => {
    for (let cell = 0; cell < cells.kind.length; cell++) {
      for (let pin = cells.inputStart[cell]; pin < cells.inputStart[cell + 1]; pin++) add(cells.inputs[pin], cell);
      if (cells.kind[cell] === Cell.mutex)
        for (const side of [0, 1]) add(cells.outputs[cells.outputStart[cell] + side], cell);
    }
  }),
);

/** Four values and inertial delays: it runs every circuit. */
export class EventEngine implements Engine, Surroundings {
  readonly name = "event";
  time: number = 0;
  readonly values: Uint8Array;
  readonly driven: Uint8Array;
  readonly isTimed: boolean;

  /** The value that each net's driver is heading for, and when it gets there. */
  private readonly heading: Uint8Array;
  private readonly dueAt: Float64Array;
  private pendingCount: number = 0;
  private readonly wheel: TimingWheel = new TimingWheel();
  /** Events to apply in the present instant. */
  private readonly due: IntList = new IntList();
  private delays: NetDelays;

  private readonly forced: Uint8Array;
  private readonly watched: Uint8Array;
  private readonly changes: IntList = new IntList();
  private readonly readers: Grouping;
  private readonly awake: Uint8Array;
  private readonly awakeGates: IntList = new IntList();
  private readonly awakeStorage: IntList = new IntList();
  /** In use while there are no delays, when going wave by wave would only make glitches that nothing can see. */
  private flowOrder: FlowOrderQueue | undefined;
  private readonly storage: StorageCells;
  private readonly storageCount: number;
  private readonly reportsHazards: boolean;
  private readonly oscillation: OscillationWatch;

  constructor(
    private readonly netlist: Netlist,
    private readonly host: EngineHost,
    settings: EventEngineSettings,
  ) {
    const { netLimit } = netlist;
    this.values = new Uint8Array(netLimit);
    this.driven = new Uint8Array(netLimit);
    this.heading = new Uint8Array(netLimit);
    this.dueAt = new Float64Array(netLimit).fill(NOT_DUE);
    this.forced = new Uint8Array(netLimit);
    this.watched = new Uint8Array(netLimit);
    this.readers = sensitivity(netlist);
    this.awake = new Uint8Array(netlist.cellCount);
    this.isTimed = settings.delays.rise.some(Boolean) || settings.delays.fall.some(Boolean);
    this.reportsHazards = clockPorts(netlist).length === 0;
    this.oscillation = new OscillationWatch(netlist);
    this.storage = new StorageCells(netlist, this, settings.unset, settings.seed);
    const storageCells = netlist.cellsWhere((kind) => !isGate(kind));
    this.storageCount = storageCells.length;
    const { earlier } = settings;
    if (earlier) this.storage.copyFrom(earlier);
    this.wheel.moveTo((this.time = earlier?.time ?? 0), this.due);

    // At power-up the gates settle at once. From X they can only become more definite, so this always ends.
    const none = new Float64Array(netLimit);
    this.delays = { rise: none, fall: none };
    this.flowOrder = new FlowOrderQueue(netlist);
    for (let net = 0; net < netLimit; net++) this.values[net] = settings.inputs.get(net) ?? this.powerUpValue(net);
    this.driven.set(this.values);
    this.heading.set(this.values);
    for (let net = 0; earlier && net < netLimit; net++) this.force(net, earlier.forcedOn(net));
    for (let cell = 0; cell < netlist.cellCount; cell++) this.wake(cell);
    this.settleGates();
    this.storage.startFromPresent();
    this.delays = settings.delays;
    if (this.isTimed) this.flowOrder = undefined;
    this.update();
  }

  get isAtRest(): boolean {
    return this.pendingCount === 0;
  }

  drive(net: Net, value: Logic): void {
    this.apply(net, value);
  }

  force(net: Net, value: Logic | undefined): void {
    this.forced[net] = value === undefined ? 0 : 1;
    this.show(net, value ?? this.driven[net]);
  }

  expectForces(): void {}

  update(): void {
    const { awakeStorage, awake } = this;
    const limit = roundLimit(this.storageCount);
    for (let round = 0; ; round++) {
      this.settleGates();
      if (awakeStorage.length === 0) return;
      if (round >= limit) this.oscillation.observe(round - limit, this.values, this.time);
      const count = awakeStorage.length;
      for (let index = 0; index < count; index++) {
        const cell = awakeStorage.items[index];
        awake[cell] &= ~2;
        this.storage.evaluate(cell);
      }
      awakeStorage.length = 0;
    }
  }

  advanceTo(time: number): void {
    while (this.time < time) this.moveTo(Math.min(time, this.wheel.nextTime()));
  }

  nextActivity(): number {
    return this.isAtRest ? Infinity : this.wheel.nextTime();
  }

  settle(): void {
    const limit = 100_000 + 20 * this.netlist.cellCount;
    for (let step = 0; !this.isAtRest; step++) {
      if (step >= limit) this.oscillation.observe(step - limit, this.values, this.time);
      this.moveTo(this.wheel.nextTime());
    }
  }

  read(): Uint8Array {
    return this.values;
  }

  readWord(cell: number, address: number): Uint8Array {
    const { bits, shape } = this.storage.memories.get(cell)!;
    return bits.slice(address * shape.width, (address + 1) * shape.width);
  }

  writeWord(cell: number, address: number, bits: readonly Logic[]): void {
    this.storage.memories.get(cell)!.bits.set(bits, address * bits.length);
    this.contentsChanged(cell);
  }

  watch(nets: Int32Array): void {
    for (const net of nets) this.watched[net] = 1;
  }

  readWatched(): Uint8Array {
    return this.values;
  }

  takeChanges(): Int32Array {
    return this.changes.takeAll();
  }

  runCycles(): number {
    return 0;
  }

  isStateKnown(): boolean {
    const { state, memories } = this.storage;
    return !state.includes(UNKNOWN) && [...memories.values()].every(({ bits }) => !bits.includes(UNKNOWN));
  }

  /** Sends a net's driver towards `value`. A change that is still on its way is dropped: the delay is inertial. */
  schedule(net: Net, value: Logic): void {
    const previous = this.heading[net];
    if (value === previous) return;
    this.heading[net] = value;
    if (this.dueAt[net] !== NOT_DUE) {
      this.dueAt[net] = NOT_DUE;
      this.pendingCount--;
      if (value === this.driven[net]) return this.noteSwallowedPulse(net, value, previous);
    }
    const delay = this.delayOf(net, value);
    this.dueAt[net] = this.time + delay;
    this.pendingCount++;
    if (delay === 0) this.due.push(net << 3);
    else this.wheel.add(delay, net << 3);
  }

  contentsChanged(cell: number): void {
    if ((this.awake[cell] & 1) === 0) this.awakeGates.push(cell);
    this.awake[cell] |= 1;
  }

  assertionFailed(cell: number, value: Logic): void {
    this.host.assertionFailed(cell, this.time, value);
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
    this.time = time;
    this.wheel.moveTo(time, this.due);
    this.update();
  }

  private delayOf(net: Net, value: Logic): number {
    const { rise, fall } = this.delays;
    return value === HIGH ? rise[net] : value === LOW ? fall[net] : Math.min(rise[net], fall[net]);
  }

  /** A delay line keeps every change, in order, even where its rise and fall delays differ. */
  private transport(net: Net, value: Logic): void {
    if (value === this.heading[net]) return;
    this.heading[net] = value;
    const delay = Math.max(this.delayOf(net, value), this.dueAt[net] - this.time);
    this.dueAt[net] = this.time + delay;
    this.pendingCount++;
    if (delay === 0) this.due.push((net << 3) | CARRIES_VALUE | value);
    else this.wheel.add(delay, (net << 3) | CARRIES_VALUE | value);
  }

  private applyDueEvents(): void {
    const { due, dueAt, time } = this;
    for (let index = 0; index < due.length; index++) {
      const event = due.items[index];
      const net = event >> 3;
      if (event & CARRIES_VALUE) this.apply(net, event & 3);
      else if (dueAt[net] === time) {
        dueAt[net] = NOT_DUE;
        this.apply(net, this.heading[net]);
      } else continue;
      this.pendingCount--;
    }
    due.length = 0;
  }

  private apply(net: Net, value: Logic): void {
    this.driven[net] = value;
    if (this.forced[net] === 0) this.show(net, value);
  }

  private show(net: Net, value: Logic): void {
    if (this.values[net] === value) return;
    this.values[net] = value;
    if (this.watched[net] !== 0) this.changes.push(net);
    const { start, items } = this.readers;
    for (let reader = start[net]; reader < start[net + 1]; reader++) this.wake(items[reader]);
  }

  /** Bit 0 of `awake` means queued with the gates and bit 1 with the storage; a memory is both. */
  private wake(cell: number): void {
    const kind = this.netlist.cells.kind[cell];
    const wanted = isGate(kind) ? 1 : kind === Cell.memory ? 3 : 2;
    const missing = wanted & ~this.awake[cell];
    if (missing & 1) this.awakeGates.push(cell);
    if (missing & 2) this.awakeStorage.push(cell);
    this.awake[cell] |= wanted;
  }

  private settleGates(): void {
    const { awakeGates, awake } = this;
    const limit = this.netlist.cellCount + 1000;
    for (let delta = 0; ; delta++) {
      this.applyDueEvents();
      if (awakeGates.length + (this.flowOrder?.size ?? 0) === 0) return;
      if (delta >= limit) this.oscillation.observe(delta - limit, this.values, this.time);
      if (this.flowOrder) this.sweep(this.flowOrder);
      for (let index = 0; index < awakeGates.length; index++) {
        const cell = awakeGates.items[index];
        awake[cell] &= ~1;
        this.evaluateGate(cell);
      }
      awakeGates.length = 0;
    }
  }

  private sweep(queue: FlowOrderQueue): void {
    for (;;) {
      while (this.awakeGates.length > 0) queue.add(this.awakeGates.pop());
      const cell = queue.take();
      if (cell === NO_CELL) return;
      this.awake[cell] &= ~1;
      this.evaluateGate(cell);
      this.applyDueEvents();
    }
  }

  private evaluateGate(cell: number): void {
    const { kind: kinds, inputStart, inputs, outputStart, outputs } = this.netlist.cells;
    const { values } = this;
    const kind = kinds[cell];
    if (kind === Cell.memory) return this.storage.readMemory(cell);
    let pin = inputStart[cell];
    const end = inputStart[cell + 1];
    let count = end - pin;
    let digits = values[inputs[pin++]];
    if (count <= MOST_TABLED_INPUTS) while (pin < end) digits = (digits << 2) | values[inputs[pin++]];
    else for (count = 1; pin < end; pin++) digits = REDUCTION_TABLE[(kind << 4) | (digits << 2) | values[inputs[pin]]];
    const value = GATE_TABLE[(kind << 8) | (count << 6) | digits];
    if (kind === Cell.delayLine) this.transport(outputs[outputStart[cell]], value);
    else this.schedule(outputs[outputStart[cell]], value);
  }

  /** Only cells that the user placed in a clockless design count: the glitches of a word-level operator are harmless. */
  private noteSwallowedPulse(net: Net, value: Logic, dropped: Logic): void {
    if (!this.reportsHazards || value > HIGH || dropped > HIGH) return;
    if (this.netlist.hasFlag(this.netlist.driver[net], CellFlag.placed)) this.host.pulseSwallowed(net, this.time);
  }
}
