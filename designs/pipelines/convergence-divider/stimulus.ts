import type { InputValues, Random } from "latchwork";
import { randomOperand } from "../../shared/stimulus/random-words.js";
import type { ConvergenceDividerParameters } from "./parameters.js";

/** First 0.5 / 0.75. Then most divisions run to their end, and some are cut short. */
export function* stimulus(
  { width, rounds, segments }: ConvergenceDividerParameters,
  random: Random,
): Generator<InputValues> {
  const operand = (): bigint => randomOperand(random, width) >> BigInt(random.chance(0.3) ? random.below(width) : 0);
  const operands = (): InputValues => ({ dividend: operand(), divisor: operand() });
  const [enough, quarter] = [rounds * segments + 1, 1n << BigInt(width - 2)];
  yield { start: 1, dividend: 2n * quarter, divisor: 3n * quarter };
  for (
    let wait = enough;
    ;
    wait = random.chance(0.1) ? random.below(enough) : enough + random.pick([0, 0, 1, segments])
  ) {
    for (let cycle = 0; cycle < wait; cycle++) yield { start: 0, ...(cycle === 1 && operands()) };
    yield { start: 1, ...operands() };
  }
}
