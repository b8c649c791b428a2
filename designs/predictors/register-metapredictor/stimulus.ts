import type { PartialRecord, Random } from "latchwork";
import { REGISTER_BITS } from "../common-parameters.js";
import { type MetapredictorParameters, registersIn } from "./parameters.js";

const REGISTERS = 2 ** REGISTER_BITS;

/** A register's next value, from its last and the one before. */
type Habit = (last: number, before: number) => number;

/** Values are one bit apart, since only those need every gate of a comparator. */
function newHabit(random: Random, valueBits: number): Habit {
  const flip = (value: number): number => value ^ (1 << random.below(valueBits));
  const usual = random.word();
  const pair = [usual, flip(usual)];
  const pool = [...pair, flip(usual), flip(pair[1])];
  const cycle = Array.from({ length: 2 + random.below(9) }, () => random.pick(pool));
  let turn = 0;
  const inTurn: Habit = () => cycle[turn++ % cycle.length];
  const repeats: Habit = (last) => (random.chance(0.7) ? last : flip(last));
  const strides: Habit = (last, before) => {
    const next = 2 * last - before;
    return random.chance(0.75) ? next : random.pick([flip(next), last + flip(last - before), random.word()]);
  };
  const [ofPair, ofPool] = [pair, pool].map((values) => () => random.pick(values));
  // With none of these is one component clearly the best, so a small error in a score changes the choice.
  const mixed: Habit = (last, before) => random.pick([inTurn, repeats, strides])(last, before);
  return random.pick([inTurn, repeats, strides, strides, ofPair, ofPair, ofPair, ofPool, mixed, () => random.word()]);
}

/** Writes that change their habit every few dozen. Most go to one register, so that its network has time to learn. */
export function* registerWrites(
  { registers, valueBits }: MetapredictorParameters,
  random: Random,
): Generator<PartialRecord> {
  const listed = registersIn(registers);
  const busiest = random.pick(listed);
  const [last, before] = [new Uint32Array(REGISTERS), new Uint32Array(REGISTERS)];
  const write = (destination: number, value: number): PartialRecord => {
    [before[destination], last[destination]] = [last[destination], value];
    return { pc: 0, destination, result: last[destination] };
  };
  for (;;) {
    const [register, habit] = [random.chance(0.75) ? busiest : random.pick(listed), newHabit(random, valueBits)];
    for (let left = 8 + random.below(48); left > 0; left--) {
      yield write(register, habit(last[register], before[register]));
      if (!random.chance(0.05)) continue;
      const neighbour = register ^ (1 << random.below(REGISTER_BITS));
      yield random.chance(0.3) ? { pc: 0 } : write(neighbour, random.word());
    }
  }
}
