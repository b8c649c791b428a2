import type { Logic, Net } from "../netlist/logic.js";
import { type Netlist, oncePerNetlist, type Signal } from "../netlist/netlist.js";

/** A port's place in a row. */
export interface Field {
  readonly port: Signal;
  readonly offset: number;
}

/** One cycle's inputs or outputs as 32-bit words: port after port in declared order, least significant bit first. */
export interface RowLayout {
  readonly fields: readonly Field[];
  readonly nets: Int32Array;
  readonly words: number;
}

/** Many cycles, one row each. An unknown bit is marked in its own array, and is X if its value is 0 and Z if it is 1. */
export interface Rows {
  readonly inputs: Int32Array;
  /** Only the event engine heeds these. */
  readonly unknownInputs?: Int32Array;
  readonly outputs: Int32Array;
  readonly unknownOutputs: Int32Array;
}

function layOut(ports: readonly Signal[]): RowLayout {
  let end = 0;
  const fields = ports.map((port) => ({ port, offset: (end += port.nets.length) - port.nets.length }));
  return {
    fields,
    nets: Int32Array.from(ports.flatMap((port): readonly Net[] => port.nets)),
    words: Math.ceil(end / 32),
  };
}

/** Clocks and resets are left out. */
export const inputLayout = oncePerNetlist((netlist: Netlist) =>
  layOut(netlist.portSignals.filter((port) => port.role === "input" && !port.control)),
);

export const outputLayout = oncePerNetlist((netlist: Netlist) =>
  layOut(netlist.portSignals.filter((port) => port.role !== "input")),
);

export function makeRows(netlist: Netlist, count: number): Rows {
  const outputWords = count * outputLayout(netlist).words;
  return {
    inputs: new Int32Array(count * inputLayout(netlist).words),
    outputs: new Int32Array(outputWords),
    unknownOutputs: new Int32Array(outputWords),
  };
}

/** How many cycles to handle at a time, so that their rows stay in the cache. */
export function batchSize(netlist: Netlist): number {
  return Math.max(1, Math.floor(16384 / Math.max(4, inputLayout(netlist).words, outputLayout(netlist).words)));
}

export function rowBit(words: Int32Array, start: number, bit: number): number {
  return (words[start + (bit >> 5)] >>> (bit & 31)) & 1;
}

/** Up to 32 bits from the row that begins at word `start`. */
export function readBits(words: Int32Array, start: number, offset: number, count: number): number {
  const index = start + (offset >> 5);
  const shift = offset & 31;
  const bits =
    shift + count > 32 ? (words[index] >>> shift) | (words[index + 1] << (32 - shift)) : words[index] >>> shift;
  return (bits & (-1 >>> (32 - count))) >>> 0;
}

/** ORs in up to 32 bits; the row must be clear there. */
export function writeBits(words: Int32Array, start: number, offset: number, count: number, bits: number): void {
  const index = start + (offset >> 5);
  const shift = offset & 31;
  words[index] |= bits << shift;
  if (shift + count > 32) words[index + 1] |= bits >>> (32 - shift);
}

export function readField(words: Int32Array, start: number, { port, offset }: Field): bigint {
  const width = port.nets.length;
  let pattern = BigInt(readBits(words, start, offset, Math.min(32, width)));
  for (let done = 32; done < width; done += 32) {
    pattern |= BigInt(readBits(words, start, offset + done, Math.min(32, width - done))) << BigInt(done);
  }
  return pattern;
}

export function writeField(words: Int32Array, start: number, { port, offset }: Field, pattern: bigint): void {
  const width = port.nets.length;
  for (let done = 0; done < width; done += 32) {
    writeBits(
      words,
      start,
      offset + done,
      Math.min(32, width - done),
      Number(BigInt.asUintN(32, pattern >> BigInt(done))),
    );
  }
}

/** A field's four-valued bits, least significant first. */
export function readLogic(
  words: Int32Array,
  unknown: Int32Array | undefined,
  start: number,
  { port, offset }: Field,
): Logic[] {
  return port.nets.map(
    (_, bit) => rowBit(words, start, offset + bit) | (unknown ? rowBit(unknown, start, offset + bit) << 1 : 0),
  );
}

/** Copies the outputs out of `values`, which is indexed by net, into one row. */
export function storeOutputs(layout: RowLayout, values: Uint8Array, rows: Rows, row: number): void {
  const { nets, words } = layout;
  for (let word = 0; word < words; word++) {
    let known = 0;
    let unknown = 0;
    for (let bit = Math.min(nets.length, 32 * word + 32) - 1; bit >= 32 * word; bit--) {
      const value = values[nets[bit]];
      known = (known << 1) | (value & 1);
      unknown = (unknown << 1) | (value >> 1);
    }
    rows.outputs[row * words + word] = known;
    rows.unknownOutputs[row * words + word] = unknown;
  }
}
