import { lowMask } from "./bits.js";
import { checkChoice, checkSize, MOST_HISTORY_BITS } from "./sizes.js";

/** The last `bits` outcomes, from 0 at first. Shifting left puts the newest in the lowest bit, and right in the highest. */
export class HistoryRegisterModel {
  /** Assign to it to restore a saved history. */
  value: number = 0;
  /** @internal */ declare readonly mask: number;
  /** @internal 0 for a left shift, and for a history so short that both shifts are the same. */
  declare readonly newestBit: number;

  constructor(bits: number, shift: "left" | "right" = "left") {
    this.mask = lowMask(checkSize("HistoryRegisterModel", "bits", bits, 0, MOST_HISTORY_BITS));
    const shiftsLeft = checkChoice("HistoryRegisterModel", "shift", shift, ["left", "right"]) === "left";
    this.newestBit = shiftsLeft ? 0 : Math.max(bits - 1, 0);
  }

  push(taken: boolean): void {
    const { value, newestBit } = this;
    const bit = Number(taken);
    this.value = (newestBit === 0 ? (value << 1) | bit : (value >> 1) | (bit << newestBit)) & this.mask;
  }
}
