import type { InputValues, Random } from "latchwork";
import { randomOperand } from "../../shared/stimulus/random-words.js";
import type { CsaMultiplierParameters } from "./parameters.js";

/** Most multiplications run to their end, and some are cut short. The factors change under them, which must not matter. */
export function* stimulus({ width, bitsPerCycle }: CsaMultiplierParameters, random: Random): Generator<InputValues> {
  const factors = (): InputValues => ({
    multiplicand: randomOperand(random, width),
    multiplier: randomOperand(random, width),
  });
  const enough = Math.ceil(width / bitsPerCycle) + 5;
  for (
    let wait = enough;
    ;
    wait = random.chance(0.1) ? random.below(enough) : enough + random.pick([0, 0, 1, enough])
  ) {
    yield { start: 1, ...factors() };
    for (let cycle = 0; cycle < wait; cycle++) yield { start: 0, ...(cycle === 1 && factors()) };
  }
}
