import type { Bit } from "../../dsl/bits.js";
import { designError } from "../../dsl/caller.js";
import { cell } from "../../dsl/cells.js";
import { bitOf } from "../../dsl/value.js";
import { isFilledList } from "./checks.js";

/** The most inputs that one of a tree's gates has. */
const FAN_IN = 4;

function tree(subject: string, bits: readonly Bit[], combine: (group: Bit[]) => Bit): Bit {
  if (!isFilledList(bits)) throw designError(`${subject} needs a list of at least one bit`, "Write [a, b].");
  for (const bit of bits) bitOf(bit, subject);
  let level = [...bits];
  while (level.length > 1) {
    const groups = Math.ceil(level.length / FAN_IN);
    level = Array.from({ length: groups }, (_, group) => level.filter((_, index) => index % groups === group)).map(
      combine,
    );
  }
  return level[0];
}

/** A tree of C-elements: it rises when all the bits are high, falls when all are low, and holds in between. */
export const allOf = (bits: readonly Bit[]): Bit =>
  tree("allOf()", bits, (group) => cell.cElement(...group, { reset: 0 }));

/** A tree of OR cells, which stay as they are placed, for the wires of handshakes. For data, use `anyHigh`. */
export const anyOf = (bits: readonly Bit[]): Bit =>
  tree("anyOf()", bits, ([first, ...others]) => cell.or(first, ...others));
