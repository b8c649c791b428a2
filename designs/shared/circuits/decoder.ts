import type { Bit, UInt } from "latchwork";
import { anyHigh } from "latchwork/parts";

/** Tests a field for any of some operations, given as a function to their codes or as a list in the order of those. */
export function decoderOf<Name extends string>(
  field: UInt,
  codes: readonly Name[] | ((name: Name) => number),
): (...wanted: Name[]) => Bit {
  const lines = new Map<Name, Bit>();
  const codeOf = (name: Name): number => (typeof codes === "function" ? codes(name) : codes.indexOf(name));
  const lineOf = (name: Name): Bit => lines.get(name) ?? lines.set(name, field.eq(codeOf(name))).get(name)!;
  return (...wanted) => anyHigh(wanted.map(lineOf));
}
