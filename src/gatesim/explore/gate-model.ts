import { cElementOutput, Cell, CellFlag, gateOutput, isGate, mutexGrant, storedBit } from "../../netlist/cells.js";
import { LatchworkError } from "../../netlist/errors.js";
import { orderNets, readersOf } from "../../netlist/graph.js";
import { findEventCauses } from "../../netlist/handshakes/control.js";
import { fourValued, HIGH, type Logic, LOW, type Net } from "../../netlist/logic.js";
import { cellPath } from "../../netlist/names.js";
import { type Netlist, NO_CELL } from "../../netlist/netlist.js";

/**
 * A circuit whose control gates may take any time at all, and whose data gates take none, as bundling promises. A state
 * is the value of each net, and then what each flip-flop has taken but may not yet show.
 */
export class GateModel {
  readonly size: number;
  /** The nets that change one at a time, in any order. */
  readonly slow: readonly Net[];
  /** A net that would not settle, if one has been met. No state can be trusted after that. */
  oscillating: Net | undefined;
  private readonly instant: readonly Net[];
  private readonly isInstant: Uint8Array;
  private readonly isStale: Uint8Array;
  private readonly takenAt: Map<number, number> = new Map();
  private readonly pins: Logic[] = [];
  private staleCount: number = 0;

  /** `assumedInstant` are control nets that the user says are quick. */
  constructor(
    readonly netlist: Netlist,
    assumedInstant: ReadonlySet<Net>,
  ) {
    const [memory] = netlist.cellsWhere((kind) => kind === Cell.memory);
    if (memory !== undefined)
      throw new LatchworkError(
        `the memory "${cellPath(netlist, memory)}" has too many states to explore`,
        "Explore the controller without it.",
        netlist.cells.source[memory],
      );
    const causes = findEventCauses(netlist, "gates and storage");
    const driven = [...orderNets(netlist).nets].filter((net) => netlist.driver[net] !== NO_CELL);
    this.slow = driven.filter((net) => causes.has(net) && !assumedInstant.has(net));
    this.instant = driven.filter((net) => !causes.has(net) || assumedInstant.has(net));
    this.isInstant = new Uint8Array(netlist.netLimit);
    for (const net of this.instant) this.isInstant[net] = 1;
    this.isStale = new Uint8Array(netlist.netLimit);
    for (const cell of netlist.cellsWhere((kind) => kind === Cell.flipFlop))
      this.takenAt.set(cell, netlist.netLimit + this.takenAt.size);
    this.size = netlist.netLimit + this.takenAt.size;
  }

  stateFrom(values: Uint8Array): Uint8Array {
    const state = new Uint8Array(this.size);
    state.set(values.subarray(0, this.netlist.netLimit));
    for (const [cell, slot] of this.takenAt) state[slot] = values[this.netlist.outputOf(cell)];
    for (const net of this.instant) this.markStale(net);
    this.settle(state);
    return state;
  }

  /** Whether a change on a net can reach a slow gate. */
  reachesControl(start: Net): boolean {
    const { netlist } = this;
    const { start: first, items } = readersOf(netlist);
    const reached = new Set([start]);
    for (const net of reached)
      for (const cell of items.subarray(first[net], first[net + 1]))
        for (const output of netlist.outputsOf(cell)) {
          if (!this.isInstant[output]) return true;
          reached.add(output);
        }
    return false;
  }

  /** The value that a net's driver is heading for. */
  target(state: Uint8Array, net: Net): Logic {
    const { netlist, pins } = this;
    const { kind, inputStart, inputs, details, flags } = netlist.cells;
    const cell = netlist.driver[net];
    pins.length = 0;
    for (let pin = inputStart[cell]; pin < inputStart[cell + 1]; pin++) pins.push(state[inputs[pin]]);
    if (isGate(kind[cell])) return gateOutput(fourValued, kind[cell], pins);
    if (kind[cell] === Cell.cElement) return cElementOutput(fourValued, details[cell]!.cElement!, pins, 0, state[net]);
    if (kind[cell] === Cell.mutex) {
      const grants = netlist.outputsOf(cell);
      const side = grants.indexOf(net);
      return mutexGrant(pins[side], state[net], state[grants[side ^ 1]]);
    }
    const [clear, preset, clock, data] = pins;
    if (kind[cell] === Cell.flipFlop)
      return storedBit(fourValued, clear, preset, HIGH, state[this.takenAt.get(cell)!], LOW);
    const isOpen = flags[cell] & CellFlag.invertedClock ? fourValued.not(clock) : clock;
    return storedBit(fourValued, clear, preset, isOpen, data, state[net]);
  }

  /** Changes one net, and all that follows from it at once. */
  fire(state: Uint8Array, net: Net, value: Logic): void {
    this.set(state, net, value);
    this.settle(state);
  }

  private markStale(net: Net): void {
    if (!this.isInstant[net] || this.isStale[net]) return;
    this.isStale[net] = 1;
    this.staleCount++;
  }

  private set(state: Uint8Array, net: Net, value: Logic): void {
    const { netlist } = this;
    const { start, items } = readersOf(netlist);
    const { kind, flags, outputs, outputStart } = netlist.cells;
    state[net] = value;
    for (let reader = start[net]; reader < start[net + 1]; reader++) {
      const cell = items[reader];
      for (let pin = outputStart[cell]; pin < outputStart[cell + 1]; pin++) this.markStale(outputs[pin]);
      if (kind[cell] !== Cell.flipFlop) continue;
      const [clear, preset, clock, data] = netlist.inputsOf(cell);
      const loads = Number(net === clock && value === Number((flags[cell] & CellFlag.invertedClock) === 0));
      const slot = this.takenAt.get(cell)!;
      state[slot] = storedBit(fourValued, state[clear], state[preset], loads, state[data], state[slot]);
    }
  }

  private settle(state: Uint8Array): void {
    for (let sweep = 0; this.staleCount > 0 && this.oscillating === undefined; sweep++) {
      for (const net of this.instant) {
        if (!this.isStale[net]) continue;
        this.isStale[net] = 0;
        this.staleCount--;
        const value = this.target(state, net);
        if (value === state[net]) continue;
        if (sweep > 2 * this.instant.length) this.oscillating ??= net;
        this.set(state, net, value);
      }
    }
  }
}
