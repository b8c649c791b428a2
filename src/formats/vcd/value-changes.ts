import { type Grouping, groupByKey, IntList } from "../../netlist/int-list.js";
import { LOGIC_LETTERS, type Net } from "../../netlist/logic.js";
import type { Signal } from "../../netlist/netlist.js";
import type { LiveFile } from "./live-file.js";
import { identifierCode } from "./write-header.js";

interface Bus {
  readonly nets: readonly Net[];
  readonly code: string;
  isStale: boolean;
}

const LETTER_CODES = Uint8Array.from(Buffer.from(LOGIC_LETTERS));
const [VECTOR_MARK, SPACE, LINE_FEED] = Buffer.from("b \n");

/**
 * Each net has eight bytes, so that a change is written with two stores and no loop: the line of its one-bit variable,
 * which the limit on nets keeps to six bytes, then that line's length, and whether a bus holds the net too.
 */
const [LINE_BYTES, LENGTH_BYTE, IN_BUS_BYTE] = [8, 6, 7];

/** The records of a dump. Signals on the same nets are one variable with several names. */
export class ValueChanges {
  readonly codes: Map<Signal, string> = new Map();
  readonly nets: Int32Array;
  /** The latest value of each net. */
  readonly values: Uint8Array;
  private readonly lines: Int32Array;
  private readonly buses: Bus[] = [];
  private readonly busesOf: Grouping;
  private readonly stale: IntList = new IntList();

  constructor(netLimit: number, signals: readonly Signal[]) {
    const lines = Buffer.alloc(LINE_BYTES * netLimit);
    const codesByNets = new Map<Net | string, string>();
    for (const signal of signals) {
      const { nets } = signal;
      const key = nets.length === 1 ? nets[0] : nets.join();
      if (!codesByNets.has(key)) {
        const code = identifierCode(codesByNets.size);
        codesByNets.set(key, code);
        if (nets.length !== 1) this.buses.push({ nets, code, isStale: false });
        else lines[LINE_BYTES * nets[0] + LENGTH_BYTE] = lines.write(`\0${code}\n`, LINE_BYTES * nets[0], "latin1");
      }
      this.codes.set(signal, codesByNets.get(key)!);
    }
    this.busesOf = groupByKey(netLimit, (add) =>
      this.buses.forEach(({ nets }, bus) => nets.forEach((net) => add(net, bus))),
    );
    for (const { nets } of this.buses) for (const net of nets) lines[LINE_BYTES * net + IN_BUS_BYTE] = 1;
    this.lines = Int32Array.from({ length: 2 * netLimit }, (_, word) => lines.readInt32LE(4 * word));
    this.nets = Int32Array.from({ length: netLimit }, (_, net) => net).filter((net) => this.lines[2 * net + 1] !== 0);
    this.values = new Uint8Array(netLimit);
  }

  remember(changed: Int32Array, values: Uint8Array): void {
    for (let index = 0; index < changed.length; index++) this.values[changed[index]] = values[changed[index]];
  }

  writeAll(out: LiveFile): void {
    const values = this.values.slice();
    this.values.fill(0xff);
    this.write(out, this.nets, values);
  }

  /** Writes the variables of those among `changed` that really have. */
  write(out: LiveFile, changed: Int32Array, now: Uint8Array): void {
    const { values, lines, stale } = this;
    out.reserve(LINE_BYTES * changed.length);
    const { view } = out;
    let at = out.length;
    for (let index = 0; index < changed.length; index++) {
      const net = changed[index];
      const value = now[net];
      if (values[net] === value) continue;
      values[net] = value;
      const rest = lines[(net << 1) | 1];
      view.setInt32(at, lines[net << 1] | LETTER_CODES[value], true);
      view.setInt32((at + 4) | 0, rest, true);
      at = (at + ((rest >> 16) & 0xff)) | 0;
      if (rest >> 24 !== 0) this.markBuses(net);
    }
    out.length = at;
    for (let index = 0; index < stale.length; index++) this.writeBus(out, this.buses[stale.items[index]]);
    stale.length = 0;
  }

  private markBuses(net: Net): void {
    const { start, items } = this.busesOf;
    for (let user = start[net]; user < start[net + 1]; user++) {
      if (!this.buses[items[user]].isStale) this.stale.push(items[user]);
      this.buses[items[user]].isStale = true;
    }
  }

  private writeBus(out: LiveFile, bus: Bus): void {
    const { nets, code } = bus;
    const { values } = this;
    bus.isStale = false;
    out.reserve(nets.length + code.length + 3);
    const { buffer } = out;
    let at = out.length;
    buffer[at++] = VECTOR_MARK;
    for (let bit = nets.length - 1; bit >= 0; bit--) buffer[at++] = LETTER_CODES[values[nets[bit]]];
    buffer[at++] = SPACE;
    for (let letter = 0; letter < code.length; letter++) buffer[at++] = code.charCodeAt(letter);
    buffer[at++] = LINE_FEED;
    out.length = at;
  }
}
