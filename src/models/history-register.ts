import { checkChoice } from "../dsl/caller.js";
import { lowMask } from "./bits.js";
import { checkSize, MOST_HISTORY_BITS } from "./sizes.js";

/** The last `width` outcomes, from 0 at first. Shifting left puts the newest in the lowest bit, and right in the highest. */
export class HistoryRegisterModel {
  /** The outcomes, 1 for taken. Assign to it to restore a saved history. */
  value: number = 0;
  /** @internal */ declare readonly mask: number;
  /** @internal 0 for a left shift, and for a history so short that both shifts are the same. */
  declare readonly newestBit: number;

  /** `width` is from 0 to 30. */
  constructor(width: number, direction: "left" | "right" = "left") {
    this.mask = lowMask(checkSize("HistoryRegisterModel", "width", width, 0, MOST_HISTORY_BITS));
    checkChoice("a history's direction", direction, ["left", "right"]);
    this.newestBit = direction === "left" ? 0 : Math.max(width - 1, 0);
  }

  /** Takes in an outcome, and drops the oldest. */
  push(taken: boolean): void {
    const { value, newestBit } = this;
    const bit = Number(taken);
    this.value = (newestBit === 0 ? (value << 1) | bit : (value >> 1) | (bit << newestBit)) & this.mask;
  }
}
