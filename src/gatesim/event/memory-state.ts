import { fourValued, HIGH, type Logic, LOW, UNKNOWN } from "../../netlist/logic.js";
import type { MemoryShape } from "../../netlist/memory.js";

/** A memory's four-valued contents. */
export class MemoryState {
  readonly bits: Uint8Array;

  constructor(
    readonly shape: MemoryShape,
    unset: Logic,
  ) {
    this.bits =
      shape.contents?.map((bit) => (bit > HIGH ? unset : bit)) ?? new Uint8Array(shape.width * shape.depth).fill(unset);
  }

  /** The address on `pins` from `first`, or -1 if any bit of it is unknown. */
  addressAt(pins: Uint8Array, first: number): number {
    let address = 0;
    for (let bit = this.shape.addressWidth - 1; bit >= 0; bit--) {
      if (pins[first + bit] > HIGH) return -1;
      address = 2 * address + pins[first + bit];
    }
    return address;
  }

  bitAt(address: number, bit: number): Logic {
    return address < 0 ? UNKNOWN : address < this.shape.depth ? this.bits[address * this.shape.width + bit] : LOW;
  }

  /** Writes the address and data on `pins` from `first`. A doubtful write leaves X wherever it could change a bit. */
  write(strobe: Logic, pins: Uint8Array, first: number): void {
    const { addressWidth, depth } = this.shape;
    const address = this.addressAt(pins, first);
    if (address >= 0) {
      if (address < depth) this.merge(address, strobe, pins, first + addressWidth);
      return;
    }
    const addressBits = pins.subarray(first, first + addressWidth);
    for (let word = 0; word < depth; word++) {
      const possible = addressBits.every((value, bit) => value > HIGH || value === (bit < 32 ? (word >>> bit) & 1 : 0));
      if (possible) this.merge(word, UNKNOWN, pins, first + addressWidth);
    }
  }

  private merge(address: number, strobe: Logic, pins: Uint8Array, first: number): void {
    const { width } = this.shape;
    for (let bit = 0; bit < width; bit++) {
      const index = address * width + bit;
      this.bits[index] = fourValued.mux(strobe, Math.min(pins[first + bit], UNKNOWN), this.bits[index]);
    }
  }
}
