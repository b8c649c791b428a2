import { Cell, CellFlag, isGate } from "../../netlist/cells.js";
import { combinationalPins, orderNets } from "../../netlist/graph.js";
import { groupByKey } from "../../netlist/int-list.js";
import { CONSTANT_NETS } from "../../netlist/logic.js";
import { writePortPin } from "../../netlist/memory.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "../../netlist/netlist.js";
import {
  BYTES_AT_ONCE,
  Flag,
  Header,
  LOAD_TABLES_AT,
  NO_RESULT_YET,
  Record,
  STORAGE_TABLE_AT,
  UNTABLED,
  VALUES_AT,
} from "./layout.js";
import { gateTable, LOAD_TABLES, MOST_TABLED_INPUTS, storageTable } from "./truth-tables.js";

/** The part of the kernel's memory that is the same in every run of a netlist. */
export interface Image {
  readonly bytes: Uint8Array;
  /** Where the first net's record is. */
  readonly records: number;
  /** By cell: its record as a gate and as storage, or 0. A memory's read ports are a gate. */
  readonly gateRecord: Int32Array;
  readonly storageRecord: Int32Array;
  /** After the image comes room for its lists, up to here. */
  readonly end: number;
}

const TABLE_BYTES = 4 ** MOST_TABLED_INPUTS;
const SHAPES = Cell.delayLine * (MOST_TABLED_INPUTS + 1);

/** A cell's level is above that of every cell that it follows, except across a declared loop. */
function levelsOf(netlist: Netlist): Int32Array {
  const { first, end } = combinationalPins(netlist);
  const netLevel = new Int32Array(netlist.netLimit);
  const cellLevel = new Int32Array(netlist.cellCount);
  for (const net of orderNets(netlist).nets) {
    for (let pin = first[net]; pin < end[net]; pin++)
      netLevel[net] = Math.max(netLevel[net], netLevel[netlist.cells.inputs[pin]] + 1);
    const cell = netlist.driver[net];
    if (cell !== NO_CELL) cellLevel[cell] = Math.max(cellLevel[cell], netLevel[net]);
  }
  return cellLevel;
}

class ImageWriter {
  private readonly gateRecord: Int32Array;
  private readonly storageRecord: Int32Array;
  private readonly records: number;
  private readonly tables: number;
  private readonly levels: Int32Array;
  private readonly levelCount: number;
  private bytes!: Uint8Array;
  private words!: Int32Array;
  private end: number = VALUES_AT;

  constructor(private readonly netlist: Netlist) {
    this.gateRecord = new Int32Array(netlist.cellCount);
    this.storageRecord = new Int32Array(netlist.cellCount);
    this.take(netlist.netLimit);
    this.tables = this.take(SHAPES * TABLE_BYTES);
    this.records = this.take(netlist.netLimit * Record.size);
    this.levels = levelsOf(netlist);
    this.levelCount = this.levels.reduce((most, level) => Math.max(most, level), 0) + 1;
  }

  write(): Image {
    const { cellCount, netLimit, cells } = this.netlist;
    this.assignRecords();
    const readers = this.take(4 * (cells.inputs.length + cells.outputs.length) + BYTES_AT_ONCE);
    const levels = this.take(8 * this.levelCount);
    this.bytes = new Uint8Array(this.end);
    this.words = new Int32Array(this.bytes.buffer);
    this.bytes.fill(UNTABLED, 0, TABLE_BYTES).set(storageTable(), STORAGE_TABLE_AT);
    this.bytes.set(LOAD_TABLES, LOAD_TABLES_AT);
    for (let net = 0; net < netLimit; net++) this.words[(this.recordOf(net) + Record.subject) >> 2] = net;
    const hasTable = new Uint8Array(SHAPES);
    for (let cell = 0; cell < cellCount; cell++) this.describe(cell, hasTable);
    this.listReaders(readers);
    this.makeLevels(levels);
    // In one wave a gate is woken at most once by each pin, and once from outside.
    this.makeList(Header.awake, cells.inputs.length + cellCount);
    this.makeList(Header.storage, cellCount);
    this.makeList(Header.changes, netLimit);
    const { bytes, records, gateRecord, storageRecord, end } = this;
    return { bytes, records, gateRecord, storageRecord, end };
  }

  private take(bytes: number): number {
    const start = this.end;
    this.end += Math.ceil(bytes / Record.size) * Record.size;
    return start;
  }

  private recordOf(net: number): number {
    return this.records + net * Record.size;
  }

  private isInKernel(cell: number): boolean {
    const { kind, inputStart } = this.netlist.cells;
    if (kind[cell] === Cell.flipFlop || kind[cell] === Cell.latch) return true;
    return kind[cell] < Cell.delayLine && inputStart[cell + 1] - inputStart[cell] <= MOST_TABLED_INPUTS;
  }

  private assignRecords(): void {
    const { netlist } = this;
    for (let cell = 0; cell < netlist.cellCount; cell++) {
      const kind = netlist.kindOf(cell);
      const record = this.isInKernel(cell) ? this.recordOf(netlist.outputOf(cell)) : this.take(Record.size);
      (isGate(kind) ? this.gateRecord : this.storageRecord)[cell] = record;
      if (kind === Cell.memory) this.gateRecord[cell] = this.take(Record.size);
    }
  }

  private describe(cell: number, hasTable: Uint8Array): void {
    const { bytes, words } = this;
    const { kind, flags, inputStart, inputs } = this.netlist.cells;
    if (this.gateRecord[cell] !== 0) bytes[this.gateRecord[cell] + Record.result] = NO_RESULT_YET;
    if (!this.isInKernel(cell)) {
      for (const record of [this.gateRecord[cell], this.storageRecord[cell]])
        if (record !== 0) words[(record + Record.subject) >> 2] = cell;
      return;
    }
    const record = this.gateRecord[cell] | this.storageRecord[cell];
    const count = inputStart[cell + 1] - inputStart[cell];
    for (let pin = 0; pin < count; pin++) words[((record + Record.inputs) >> 2) + pin] = inputs[inputStart[cell] + pin];
    if (isGate(kind[cell])) {
      const shape = kind[cell] * (MOST_TABLED_INPUTS + 1) + count;
      if (hasTable[shape] === 0) bytes.set(gateTable(kind[cell], count), this.tables + shape * TABLE_BYTES);
      hasTable[shape] = 1;
      words[(record + Record.table) >> 2] = this.tables + shape * TABLE_BYTES;
    } else {
      const variant = 2 * Number(kind[cell] === Cell.latch) + (flags[cell] & CellFlag.invertedClock);
      words[(record + Record.table) >> 2] = LOAD_TABLES_AT + 16 * variant;
    }
  }

  /** A net's gates are grouped under twice its number, and its storage under the next. */
  private listReaders(start: number): void {
    const { netlist, gateRecord, storageRecord, words } = this;
    const { kind, inputStart, inputs } = netlist.cells;
    const readers = groupByKey(2 * netlist.netLimit, (add) => {
      for (let cell = 0; cell < kind.length; cell++) {
        const firstStored =
          inputStart[isGate(kind[cell]) ? cell + 1 : cell] +
          (kind[cell] === Cell.memory ? writePortPin(netlist.memoryShapeOf(cell), 0) : 0);
        for (let pin = inputStart[cell]; pin < inputStart[cell + 1]; pin++) {
          if (inputs[pin] < CONSTANT_NETS) continue;
          if (pin < firstStored) add(2 * inputs[pin], gateRecord[cell]);
          else add(2 * inputs[pin] + 1, storageRecord[cell]);
        }
        // A mutex waits for its own grants to fall.
        if (kind[cell] === Cell.mutex) for (const net of netlist.outputsOf(cell)) add(2 * net + 1, storageRecord[cell]);
      }
    });
    words.set(readers.items, start >> 2);
    for (let net = 0; net < netlist.netLimit; net++) {
      const record = this.recordOf(net);
      for (let bound = 0; bound < 3; bound++)
        words[((record + Record.gateReaders) >> 2) + bound] = start + 4 * readers.start[2 * net + bound];
      if (readers.start[2 * net + 2] > readers.start[2 * net + 1])
        this.bytes[record + Record.flags] = Flag.feedsStorage;
    }
  }

  private makeLevels(start: number): void {
    const { words, levels, levelCount, gateRecord } = this;
    // Each list has room for one more than its gates, since a gate is written before it is known to be new.
    const sizes = new Int32Array(levelCount).fill(1);
    for (let cell = 0; cell < levels.length; cell++) {
      if (gateRecord[cell] === 0) continue;
      words[(gateRecord[cell] + Record.level) >> 2] = start + 8 * levels[cell];
      sizes[levels[cell]]++;
    }
    let list = this.take(4 * (levels.length + levelCount));
    for (let level = 0; level < levelCount; list += 4 * sizes[level++])
      words[(start >> 2) + 2 * level] = words[(start >> 2) + 2 * level + 1] = list;
    words[Header.levels >> 2] = start;
    words[Header.levelWords >> 2] = (levelCount >> 5) + 1;
    words[Header.levelBits >> 2] = this.take(4 * ((levelCount >> 5) + 2));
  }

  private makeList(variable: number, length: number): void {
    this.words[variable >> 2] = this.words[(variable >> 2) + 1] = this.take(4 * length + BYTES_AT_ONCE);
  }
}

export const imageOf = oncePerNetlist((netlist: Netlist): Image => new ImageWriter(netlist).write());
