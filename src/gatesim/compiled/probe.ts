import { combinationalPins, orderNets } from "../../netlist/graph.js";
import { IntList } from "../../netlist/int-list.js";
import { CONSTANT_NETS, FLOATING, type Net } from "../../netlist/logic.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";
import type { MemoryMap } from "./memory-map.js";

/** By net: whether it follows an input without any storage in between. */
const inputCone = oncePerNetlist((netlist: Netlist): Uint8Array => {
  const { first, end } = combinationalPins(netlist);
  const cone = new Uint8Array(netlist.netLimit);
  for (const { role, nets } of netlist.portSignals) if (role === "input") for (const net of nets) cone[net] = 1;
  for (const net of orderNets(netlist).nets)
    for (let pin = first[net]; pin < end[net]; pin++) cone[net] |= cone[netlist.cells.inputs[pin]];
  return cone;
});

/** The nets that one program reads out together. Simulators of a netlist can share it. */
export class ProbedNets {
  /** By net. */
  readonly covers: Uint8Array;
  /** Those that the program works out. The others are named wires that nothing drives or reads. */
  readonly nets: Int32Array;
  /** The start of `nets`, in whole words, which is all that can change while the state stays as it is. */
  readonly followingInputs: Int32Array;
  readonly dangling: readonly Net[];
  private lastCovered: ArrayLike<Net> | undefined;

  constructor(netlist: Netlist, map: MemoryMap, groups: readonly ArrayLike<Net>[]) {
    const [early, late, dangling] = [new IntList(), new IntList(), [] as Net[]];
    const cone = inputCone(netlist);
    this.covers = new Uint8Array(netlist.netLimit);
    for (const group of groups) for (let index = 0; index < group.length; index++) this.covers[group[index]] = 1;
    // In the order of flow, each value is read out while it is still in a register.
    for (const net of orderNets(netlist).nets) {
      if (this.covers[net] === 0) continue;
      if (net >= CONSTANT_NETS && netlist.driver[net] === NO_CELL && map.held[net] === 0) dangling.push(net);
      else (cone[net] ? early : late).push(net);
    }
    this.nets = new Int32Array(early.length + late.length);
    this.nets.set(early.view());
    this.nets.set(late.view(), early.length);
    // A word is built from its top bit down.
    for (let first = 0; first < this.nets.length; first += 32) this.nets.subarray(first, first + 32).reverse();
    const count = 32 * Math.ceil(early.length / 32);
    this.followingInputs = count < 0.8 * this.nets.length ? this.nets.subarray(0, count) : this.nets;
    this.dangling = dangling;
  }

  coversAll(nets: ArrayLike<Net>): boolean {
    if (nets === this.lastCovered) return true;
    for (let index = 0; index < nets.length; index++) if (this.covers[nets[index]] === 0) return false;
    this.lastCovered = nets;
    return true;
  }
}

/** The values of some nets, kept up to date from rows of packed bits, so that only the changes cost any time. */
export class Probe {
  /** By net. A dangling one shows as Z, as it does in the event engine. */
  readonly values: Uint8Array;
  /** The engine's counts of changes of any kind, and to its state, when this was last brought up to date. */
  version: number = -1;
  stateVersion: number = -1;
  /** The nets that have changed, if `keepsChanges`, for their reader to empty. */
  readonly changes: IntList = new IntList();
  private readonly lastRow: Int32Array;

  constructor(
    readonly probed: ProbedNets,
    private readonly keepsChanges: boolean,
  ) {
    this.values = new Uint8Array(probed.covers.length);
    for (const net of probed.dangling) this.values[net] = FLOATING;
    this.lastRow = new Int32Array(Math.ceil(probed.nets.length / 32));
    if (keepsChanges) for (const net of probed.nets) this.changes.push(net);
  }

  /** The row may hold only the first `bits`. */
  takeRow(memory: Int32Array, start: number, bits: number): void {
    const { values, lastRow } = this;
    const { nets } = this.probed;
    const changes = this.changes.reserve(nets.length);
    let count = this.changes.length;
    for (let word = 0, words = (bits + 31) >> 5; word < words; word++) {
      const now = memory[start + word];
      for (let changed = now ^ lastRow[word]; changed !== 0; changed &= changed - 1) {
        const bit = 31 - Math.clz32(changed & -changed);
        const net = nets[(word << 5) + bit];
        values[net] = (now >>> bit) & 1;
        changes[count++] = net;
      }
      lastRow[word] = now;
    }
    if (this.keepsChanges) this.changes.length = count;
  }
}
