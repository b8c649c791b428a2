import { lowMask } from "./bits.js";
import { checkChoice, checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** The exclusive-or of an address and a history. One that is shorter than the index lies at its top or its bottom. */
export class GshareIndex {
  declare private readonly mask: number;
  declare private readonly shift: number;

  constructor(indexBits: number, historyBits: number, align: "top" | "bottom" = "top") {
    this.mask = lowMask(checkSize("GshareIndex", "indexBits", indexBits, 0, MOST_INDEX_BITS));
    const spareBits = indexBits - checkSize("GshareIndex", "historyBits", historyBits, 0, indexBits);
    this.shift = checkChoice("GshareIndex", "align", align, ["top", "bottom"]) === "top" ? spareBits : 0;
  }

  of(pc: number, history: number): number {
    return (pc ^ (history << this.shift)) & this.mask;
  }
}
