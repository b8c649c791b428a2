import { Cell, CellFlag, cElementOutput, holdsOneBit, mutexGrant } from "../../netlist/cells.js";
import { fourValued, HIGH, type Logic, LOW, UNKNOWN } from "../../netlist/logic.js";
import { writePortPin } from "../../netlist/memory.js";
import type { Netlist } from "../../netlist/netlist.js";
import type { EarlierEngine } from "../engine.js";
import { Random } from "../random.js";
import { MemoryState } from "./memory-state.js";
import type { Nets } from "./nets.js";
import { LOAD_TABLES } from "./truth-tables.js";

/** What the cells that hold state need from the engine, besides its nets. */
export interface Surroundings {
  /** Whether any cell has a delay. */
  readonly isTimed: boolean;
  assertionFailed(cell: number, value: Logic): void;
}

/** The first state of every cell that has any, and the behaviour of those that the kernel does not know. */
export class StorageCells {
  readonly memories: Map<number, MemoryState> = new Map();
  /** Indexed by output net. */
  readonly state: Uint8Array;
  /** Each pin's value now, and when its cell last looked. */
  private readonly pins: Uint8Array;
  private readonly before: Uint8Array;
  /**
   * The data that a clock edge takes. With delays, a change at the very time of the edge comes too late, so that a
   * clock one gate behind still takes old data. Without them, it is the order of updates in the instant that decides.
   */
  private readonly sampled: Uint8Array;
  /** What each write port took at its last edge. */
  private readonly atEdge: Uint8Array;
  private readonly random: Random;

  constructor(
    private readonly netlist: Netlist,
    private readonly nets: Nets,
    private readonly engine: Surroundings,
    unset: Logic,
    seed: number,
  ) {
    this.state = new Uint8Array(netlist.netLimit);
    this.pins = new Uint8Array(netlist.cells.inputs.length);
    this.before = new Uint8Array(this.pins.length);
    this.atEdge = new Uint8Array(this.pins.length);
    this.sampled = engine.isTimed ? this.before : this.pins;
    this.random = new Random(seed);
    for (let cell = 0; cell < netlist.cellCount; cell++) {
      const kind = netlist.kindOf(cell);
      const initial = netlist.cells.initial[cell];
      if (kind === Cell.memory) this.memories.set(cell, new MemoryState(netlist.memoryShapeOf(cell), unset));
      else if (holdsOneBit(kind)) this.state[netlist.outputOf(cell)] = initial > HIGH ? unset : initial;
    }
  }

  copyFrom(earlier: EarlierEngine): void {
    for (const cell of this.netlist.cellsWhere(holdsOneBit))
      this.state[this.netlist.outputOf(cell)] = earlier.heldOn(this.netlist.outputOf(cell));
    for (const [cell, { bits, shape }] of this.memories) {
      for (let address = 0; address < shape.depth; address++)
        bits.set(earlier.readWord(cell, address), address * shape.width);
    }
  }

  /** Takes the present values as those that have always been there, so that power-up makes no clock edge. */
  startFromPresent(): void {
    this.netlist.cells.inputs.forEach((net, pin) => (this.before[pin] = this.nets.values[net]));
  }

  evaluate(cell: number): void {
    const { cells } = this.netlist;
    const { pins, before } = this;
    const first = cells.inputStart[cell];
    const end = cells.inputStart[cell + 1];
    for (let pin = first; pin < end; pin++) pins[pin] = this.nets.values[cells.inputs[pin]];
    const inverted = cells.flags[cell] & CellFlag.invertedClock;
    switch (cells.kind[cell]) {
      case Cell.cElement: {
        const output = this.netlist.outputOf(cell);
        this.nets.schedule(
          output,
          cElementOutput(fourValued, cells.details[cell]!.cElement!, pins, first, this.nets.driven(output)),
        );
        break;
      }
      case Cell.mutex:
        this.arbitrate(cell, first);
        break;
      case Cell.memory:
        this.writeMemory(cell, first);
        break;
      case Cell.assertion:
        if (this.edge(first, inverted) !== LOW && this.sampled[first + 1] !== HIGH)
          this.engine.assertionFailed(cell, this.sampled[first + 1]);
    }
    for (let pin = first; pin < end; pin++) before[pin] = pins[pin];
  }

  /** Says whether the cell had anything to lose. A memory loses what its port last wrote, or may have. */
  spoil(cell: number, pin: number): boolean {
    const memory = this.memories.get(cell);
    if (!memory) {
      this.nets.schedule(this.netlist.outputOf(cell), UNKNOWN);
      return true;
    }
    const { addressWidth, width } = memory.shape;
    const size = 2 + addressWidth + width;
    const first = this.netlist.cells.inputStart[cell] + writePortPin(memory.shape, Math.floor(pin / size));
    const pins = this.atEdge.slice(first, first + size);
    pins[pin % size] = UNKNOWN;
    if (pins[1] === LOW) return false;
    if (pin % size < 2 + addressWidth) pins.fill(UNKNOWN, 2 + addressWidth);
    memory.write(UNKNOWN, pins, 2);
    this.nets.wakeGate(cell);
    return true;
  }

  /** A memory's reads are combinational, so the engine evaluates them with the gates. */
  readMemory(cell: number): void {
    const { cells } = this.netlist;
    const memory = this.memories.get(cell)!;
    const { width, addressWidth, readPorts } = memory.shape;
    for (let port = 0; port < readPorts; port++) {
      const first = cells.inputStart[cell] + port * addressWidth;
      for (let pin = first; pin < first + addressWidth; pin++) this.pins[pin] = this.nets.values[cells.inputs[pin]];
      const address = memory.addressAt(this.pins, first);
      const outputs = cells.outputStart[cell] + port * width;
      for (let bit = 0; bit < width; bit++)
        this.nets.schedule(cells.outputs[outputs + bit], memory.bitAt(address, bit));
    }
  }

  private edge(pin: number, falling: number): Logic {
    return LOAD_TABLES[(falling << 4) | (this.before[pin] << 2) | this.pins[pin]];
  }

  private arbitrate(cell: number, first: number): void {
    const { outputs, outputStart } = this.netlist.cells;
    const bothAsk = this.pins[first] === HIGH && this.pins[first + 1] === HIGH;
    const grants = outputs.subarray(outputStart[cell], outputStart[cell + 1]);
    // A request that comes before the other's grant shows is a tie too: a real mutex would be undecided.
    const isNew = this.before[first] !== HIGH || this.before[first + 1] !== HIGH;
    if (bothAsk && isNew && grants.every((grant) => this.nets.driven(grant) === LOW))
      for (const grant of grants) this.state[grant] = LOW;
    const leader = bothAsk ? this.random.below(2) : 0;
    for (let turn = 0; turn < 2; turn++) {
      const side = leader ^ turn;
      const [grant, other] = [grants[side], grants[side ^ 1]];
      this.state[grant] = mutexGrant(
        this.pins[first + side],
        this.state[grant],
        fourValued.or(this.state[other], this.nets.driven(other)),
      );
    }
    for (const grant of grants) this.nets.schedule(grant, this.state[grant]);
  }

  private writeMemory(cell: number, first: number): void {
    const memory = this.memories.get(cell)!;
    const { writesOnFall } = memory.shape;
    for (let port = 0; port < writesOnFall.length; port++) {
      const clock = first + writePortPin(memory.shape, port);
      const edge = this.edge(clock, Number(writesOnFall[port]));
      if (edge !== LOW && this.engine.isTimed)
        this.atEdge.set(this.sampled.subarray(clock, first + writePortPin(memory.shape, port + 1)), clock);
      const strobe = fourValued.and(edge, this.sampled[clock + 1]);
      if (strobe === LOW) continue;
      memory.write(strobe, this.sampled, clock + 2);
      this.nets.wakeGate(cell);
    }
  }
}
