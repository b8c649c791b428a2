import type { UInt } from "../../dsl/bits.js";
import { checkChoice } from "../../dsl/caller.js";
import { concat } from "../../dsl/combine.js";

/** The low address bits XOR the history. A history that is shorter than the index lies at its top or its bottom. */
export function gshareIndex(
  pc: UInt,
  history: UInt | undefined,
  indexBits: number,
  align: "top" | "bottom" = "top",
): UInt {
  checkChoice("a history's alignment", align, ["top", "bottom"]);
  const address = pc.truncate(indexBits);
  if (!history) return address;
  return address.xor(history.extend(indexBits).shl(align === "top" ? indexBits - history.width : 0));
}

/** The history, under as many low address bits as fill the index. */
export function joinedIndex(pc: UInt, history: UInt | undefined, indexBits: number): UInt {
  return (history ? concat(pc, history) : pc).truncate(indexBits);
}
