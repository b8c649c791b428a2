// Bytes and halfwords inside a word. Lane 0 is the least significant.
import type { UInt } from "../../dsl/bits.js";
import { designError } from "../../dsl/caller.js";
import { concat, mux, select } from "../../dsl/combine.js";

function lanesOf(word: UInt, lane: UInt): UInt[] {
  const count = 2 ** lane.width;
  const width = word.width / count;
  if (!Number.isInteger(width))
    throw designError(`a word of ${word.width} bits cannot have the ${count} lanes that this index chooses among`);
  return Array.from({ length: count }, (_, index) => word.slice((index + 1) * width - 1, index * width));
}

/** One of the equal parts of a word; the width of `lane` says how many there are. */
export function extractLane(word: UInt, lane: UInt): UInt {
  return select(lane, lanesOf(word, lane));
}

/** The word with one of those parts replaced by the low bits of `value`. */
export function insertLane<W extends number>(word: UInt<W>, lane: UInt, value: UInt): UInt<W> {
  const lanes = lanesOf(word, lane).map((old, index) => mux(lane.eq(index), value.truncate(old.width), old));
  return concat(...lanes.reverse());
}
