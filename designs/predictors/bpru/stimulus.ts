import type { PartialRecord, Random } from "latchwork";
import { programWithBursts } from "../value-hybrid/stimulus.js";
import type { BpruParameters } from "./parameters.js";

const CROWD_VISITS = 200;

/**
 * One branch, fed by more producers than a set of the reversal table holds, whose addresses differ only in the tag. Each mostly
 * writes 0, or mostly does not. The usual program never fills a set of a large table.
 */
function* crowdedSet(sizes: BpruParameters, random: Random): Generator<PartialRecord> {
  const { reversalSetBits, reversalTagBits, reversalWays } = sizes;
  const [first, pc, register] = [random.word(), random.word(), random.below(64)];
  const producers = Array.from({ length: reversalWays + 4 }, () => ({
    pc: (first ^ (1 << (reversalSetBits + random.below(reversalTagBits)))) >>> 0,
    chanceOfOne: random.pick([0.3, 0.6, 0.9]),
  }));
  for (let visit = 0; visit < CROWD_VISITS; visit++) {
    const producer = random.pick(producers);
    const taken = random.chance(producer.chanceOfOne);
    yield { pc: producer.pc, destination: register, result: Number(taken) };
    yield { pc, condition: "ne", registerA: register, valueA: Number(taken), taken };
  }
}

export const reversalRecords = (parameters: BpruParameters, random: Random): Iterable<PartialRecord> =>
  programWithBursts(random, () => crowdedSet(parameters, random));
