import { Random } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { WORD_BITS } from "./host.js";
import { type Fields, loadCommand, START } from "./tokens.js";

/** The first program is short, so that a short demonstration runs one. */
const [FIRST_LENGTH, LONGEST] = [8, 250];
const DATA_WORDS = 6;

/** Loads a little data and a program, starts it, and so on without end. `makeCode` is given about how many instructions. */
export function* hostStimulus(
  { dataBits }: MemorySizes,
  random: Random,
  makeCode: (length: number) => readonly bigint[],
): Generator<{ host: Fields }> {
  for (let length = FIRST_LENGTH; ; length = Math.min(LONGEST, 3 * length)) {
    let code = makeCode(length);
    // One that jumps far is mostly padding, which takes a short check nowhere.
    while (length < LONGEST && code.length > 4 * length) code = makeCode(length);
    for (const [index, value] of code.entries()) yield { host: loadCommand(false, index, value) };
    yield { host: START };
    for (let count = 0; count < DATA_WORDS; count++)
      yield { host: loadCommand(true, random.below(2 ** (dataBits - 2)), random.bits(WORD_BITS)) };
  }
}
