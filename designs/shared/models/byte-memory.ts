import type { ModelStep, PartialRecord } from "latchwork";
import { placeInMemory } from "../runs/places.js";
import { beyondMemory, misalignedWord } from "./address-warnings.js";

/** What an earlier run left, as its model's `registers()` and `memory()` give it. */
export interface EarlierState {
  readonly registers: Readonly<Record<string, bigint>>;
  readonly memory: Uint8Array;
}

/** The parts of a step that an instruction fills in as it runs. */
export interface StepEffects {
  readonly writes: Record<string, bigint>;
  readonly warnings: ModelStep["warnings"][number][];
  readonly records: PartialRecord[];
  steeredBy?: number;
  stop?: number;
  error?: ModelStep["error"];
}

/** Little-endian bytes and 32-bit words, all unsigned. An address wraps round, and a word's lowest two bits are ignored. */
export class ByteMemory {
  readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(dataBits: number, start: Uint8Array) {
    this.bytes = new Uint8Array(2 ** dataBits);
    this.bytes.set(start);
    this.view = new DataView(this.bytes.buffer);
  }

  load(address: number, isByte: boolean, effects: StepEffects): number {
    const index = this.indexOf(address, isByte, effects);
    return isByte ? this.bytes[index] : this.view.getUint32(index, true);
  }

  store(address: number, isByte: boolean, value: number, effects: StepEffects): void {
    const index = this.indexOf(address, isByte, effects);
    if (isByte) this.bytes[index] = value;
    else this.view.setUint32(index, value, true);
    effects.writes[placeInMemory(isByte, index)] = BigInt(isByte ? value & 0xff : value >>> 0);
  }

  private indexOf(signedAddress: number, isByte: boolean, { warnings }: StepEffects): number {
    const [address, size] = [signedAddress >>> 0, this.bytes.length];
    if (address >= size) warnings.push({ slot: 0, ...beyondMemory(address, size) });
    if (!isByte && address % 4 !== 0) warnings.push({ slot: 0, ...misalignedWord(address, "Use a multiple of 4.") });
    return address & (size - (isByte ? 1 : 4));
  }
}
