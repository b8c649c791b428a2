import type { SourceInstruction } from "../assembler/source-instruction.js";
import { ALWAYS, type BooleanTest, instruction, isHalt } from "../isa/instruction.js";
import { footprintOf, maskOf } from "./dependences.js";

/** Tests that must all hold, each on a different Boolean other than B0. */
export type Conjunction = readonly BooleanTest[];

export const opposite = ({ boolean, sense }: BooleanTest): BooleanTest => ({ boolean, sense: !sense });

/** The condition that all the tests hold, or nothing if they never can. */
export function conjunctionOf(...tests: BooleanTest[]): Conjunction | undefined {
  const senses = new Map([[ALWAYS.boolean, ALWAYS.sense]]);
  for (const { boolean, sense } of tests) {
    if (senses.get(boolean) === !sense) return undefined;
    senses.set(boolean, sense);
  }
  return [...senses].slice(1).map(([boolean, sense]) => ({ boolean, sense }));
}

/** The one condition that stands for either of two, if they differ only in the sense of one test. */
export function eitherOf(a: Conjunction, b: Conjunction): Conjunction | undefined {
  const sensesInB = a.map((test) => b.find(({ boolean }) => boolean === test.boolean)?.sense);
  const shared = a.filter((test, index) => test.sense === sensesInB[index]);
  return a.length === b.length && !sensesInB.includes(undefined) && shared.length === a.length - 1 ? shared : undefined;
}

/** The Boolean operation that works out two tests into `spare`, and the guard that then stands for both. */
function merging([a, b]: Conjunction, spare: number): [merge: SourceInstruction, guard: BooleanTest] {
  const operation = a.sense ? (b.sense ? "BAND" : "BGT") : b.sense ? "BLT" : "BOR";
  return [
    instruction(operation, { target: spare, first: a.boolean, second: b.boolean }),
    { boolean: spare, sense: a.sense || b.sense },
  ];
}

/**
 * The instructions as they must be to run only under `condition`, or nothing if they cannot. Two tests are merged into one
 * of the `spares`, which lives no longer than this list.
 */
export function underCondition(
  list: readonly SourceInstruction[],
  condition: Conjunction,
  spares: readonly number[],
): SourceInstruction[] | undefined {
  if (condition.length === 0) return [...list];
  const tested = condition.reduce((bits, { boolean }) => bits | maskOf(boolean), 0);
  const guarded: SourceInstruction[] = [];
  let merged: { key: string; guard: BooleanTest; inputs: number }[] = [];
  let merges = 0;
  for (const each of list) {
    const tests = conjunctionOf(...condition, each.guard);
    if (!tests) continue;
    const { writes, mayTrap } = footprintOf(each);
    if (writes.flags & tested || (mayTrap && !isHalt(each)) || tests.length > (spares.length > 0 ? 2 : 1))
      return undefined;
    const key = JSON.stringify(tests);
    let guard = tests.length === 1 ? tests[0] : merged.find((known) => known.key === key)?.guard;
    if (!guard) {
      const [merge, both] = merging(tests, spares[merges++ % spares.length]);
      guarded.push(merge);
      merged = merged.filter((known) => known.guard.boolean !== both.boolean);
      merged.push({ key, guard: (guard = both), inputs: footprintOf(merge).reads.flags });
    }
    guarded.push({ ...each, guard });
    merged = merged.filter(({ inputs }) => (inputs & writes.flags) === 0);
  }
  return guarded;
}
