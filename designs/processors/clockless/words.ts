// Small pieces of datapath.
import { type Bit, concat, type UInt } from "latchwork";
import { wordOf } from "../../shared/words.js";

export const onlyIf = (condition: Bit, value: UInt): UInt => value.and(condition.repeat(value.width));

export const oneHot = (index: UInt, count: number): UInt =>
  wordOf(Array.from({ length: count }, (_, each) => index.eq(each)));

/** Tests a field for any of some operations, given as a table of codes or as a list in the order of their codes. */
export function decoderOf<Name extends string>(
  field: UInt,
  codes: readonly Name[] | Readonly<Record<Name, number>>,
): (...wanted: Name[]) => Bit {
  const lines = new Map<Name, Bit>();
  const codeOf = (name: Name): number => (codes instanceof Array ? codes.indexOf(name) : codes[name]);
  const lineOf = (name: Name): Bit => lines.get(name) ?? lines.set(name, field.eq(codeOf(name))).get(name)!;
  return (...wanted) => concat(...wanted.map(lineOf)).any();
}
