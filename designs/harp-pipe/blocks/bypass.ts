import { type Bit, concat, constant, type UInt } from "latchwork";
import { anyHigh, selectOneHot } from "latchwork/parts";
import type { Write } from "./signals.js";

/**
 * Register `index` as the next word must see it: a result of the word in ALU/MEM, or else what the register file holds.
 * While `instead` is enabled, its value takes the register's place, without another level of gates.
 */
export function bypassed(
  name: string,
  index: UInt,
  stored: UInt,
  results: readonly Write[],
  instead: readonly [enable: Bit, value: UInt] = [constant(1, 0), stored],
): UInt {
  const isRegister = instead[0].not();
  const hits = results.map((result) => concat(isRegister, result.enable, result.index.eq(index)).all());
  concat(...hits.toReversed()).named(`${name}Bypass`);
  const fromFile = isRegister.and(anyHigh(hits).not());
  return selectOneHot([
    ...results.map(({ value }, slot) => [hits[slot], value] as const),
    [fromFile, stored],
    instead,
  ]).named(name);
}
