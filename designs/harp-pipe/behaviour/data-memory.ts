import type { HarpParameters } from "../parameters.js";

/** Little-endian bytes. An address's high bits are ignored, and so are a word's lowest. */
export class DataMemory {
  readonly bytes: Uint8Array;
  readonly wordBytes: number;
  private readonly view: DataView;

  constructor({ width, dataBits }: HarpParameters) {
    this.bytes = new Uint8Array(2 ** dataBits);
    this.wordBytes = width / 8;
    this.view = new DataView(this.bytes.buffer);
  }

  get words(): number {
    return this.bytes.length / this.wordBytes;
  }

  byteIndex(address: bigint): number {
    return Number(address & BigInt(this.bytes.length - 1));
  }

  wordIndex(address: bigint): number {
    return Math.floor(this.byteIndex(address) / this.wordBytes);
  }

  word(index: number): bigint {
    const start = index * this.wordBytes;
    if (this.wordBytes === 8) return this.view.getBigUint64(start, true);
    return BigInt(this.wordBytes === 4 ? this.view.getUint32(start, true) : this.view.getUint16(start, true));
  }

  setWord(index: number, value: bigint): void {
    const start = index * this.wordBytes;
    if (this.wordBytes === 8) this.view.setBigUint64(start, value, true);
    else if (this.wordBytes === 4) this.view.setUint32(start, Number(value), true);
    else this.view.setUint16(start, Number(value), true);
  }

  load(address: bigint, isByte: boolean): bigint {
    return isByte ? BigInt(this.bytes[this.byteIndex(address)]) : this.word(this.wordIndex(address));
  }

  store(address: bigint, isByte: boolean, value: bigint): void {
    if (isByte) this.bytes[this.byteIndex(address)] = Number(value & 0xffn);
    else this.setWord(this.wordIndex(address), value);
  }
}
