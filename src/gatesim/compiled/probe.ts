import { IntList } from "../../netlist/int-list.js";
import { CONSTANT_NETS, FLOATING, type Net } from "../../netlist/logic.js";
import { type Netlist, NO_CELL } from "../../netlist/netlist.js";
import type { MemoryMap } from "./memory-map.js";

/** The nets that one program reads out together. Simulators of a netlist can share it. */
export class ProbedNets {
  /** By net. */
  readonly covers: Uint8Array;
  /** Those that the program works out. The others are named wires that nothing drives or reads. */
  readonly nets: Int32Array;
  readonly dangling: readonly Net[];

  constructor(netlist: Netlist, map: MemoryMap, groups: readonly ArrayLike<Net>[]) {
    const [nets, dangling] = [new IntList(), [] as Net[]];
    this.covers = new Uint8Array(netlist.netLimit);
    for (const group of groups) for (let index = 0; index < group.length; index++) this.covers[group[index]] = 1;
    for (let net = 0; net < netlist.netLimit; net++) {
      if (this.covers[net] === 0) continue;
      if (net >= CONSTANT_NETS && netlist.driver[net] === NO_CELL && map.held[net] === 0) dangling.push(net);
      else nets.push(net);
    }
    this.nets = nets.toArray();
    this.dangling = dangling;
  }

  coversAll(nets: ArrayLike<Net>): boolean {
    for (let index = 0; index < nets.length; index++) if (this.covers[nets[index]] === 0) return false;
    return true;
  }
}

/** The values of some nets, kept up to date from rows of packed bits, so that only the changes cost any time. */
export class Probe {
  /** By net. A dangling one shows as Z, as it does in the event engine. */
  readonly values: Uint8Array;
  /** The engine's count of changes when it was last brought up to date. */
  version: number = -1;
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

  takeRow(memory: Int32Array, start: number): void {
    const { values, lastRow } = this;
    const { nets } = this.probed;
    const changes = this.changes.reserve(nets.length);
    let count = this.changes.length;
    for (let word = 0; word < lastRow.length; word++) {
      const bits = memory[start + word];
      for (let changed = bits ^ lastRow[word]; changed !== 0; changed &= changed - 1) {
        const bit = 31 - Math.clz32(changed & -changed);
        const net = nets[(word << 5) + bit];
        values[net] = (bits >>> bit) & 1;
        changes[count++] = net;
      }
      lastRow[word] = bits;
    }
    if (this.keepsChanges) this.changes.length = count;
  }
}
