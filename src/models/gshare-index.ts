import { checkChoice } from "../dsl/caller.js";
import { lowMask } from "./bits.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

/** The exclusive-or of an address and a history. One that is shorter than the index lies at its top or its bottom. */
export class GshareIndexModel {
  declare private readonly mask: number;
  /** @internal */ declare readonly shift: number;

  /** The history has from 0 to `indexBits` bits. */
  constructor(indexBits: number, historyBits: number, align: "top" | "bottom" = "top") {
    this.mask = lowMask(checkSize("GshareIndexModel", "indexBits", indexBits, 0, MOST_INDEX_BITS));
    const spareBits = indexBits - checkSize("GshareIndexModel", "historyBits", historyBits, 0, indexBits);
    checkChoice("a history's alignment", align, ["top", "bottom"]);
    this.shift = align === "top" ? spareBits : 0;
  }

  /** The index for an address under a history. */
  of(pc: number, history: number): number {
    return (pc ^ (history << this.shift)) & this.mask;
  }
}
