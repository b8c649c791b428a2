import type { PartialRecord, Random } from "latchwork";
import type { CachedParameters } from "./parameters.js";
import { WAY_BITS } from "./prediction-cache.js";

const VISITS_PER_FAMILY = 24;

/** Two, four or eight addresses, each a single bit away from some of the others. Most share a set, which holds four. */
function family(random: Random, lowestTagBits: readonly number[]): number[] {
  let members = [random.word()];
  for (let doublings = 1 + random.below(3); doublings > 0; doublings--) {
    const bit = 1 << (random.chance(0.25) ? random.pick(lowestTagBits) : random.below(32));
    members = members.flatMap((pc) => [pc, (pc ^ bit) >>> 0]);
  }
  return members;
}

/**
 * Families of branches that take turns at one short pattern of outcomes. They come to the same histories and so to the same
 * sets, where they evict each other and only their tags tell them apart.
 */
export function* crowdedSets(
  { historyBits, btbBits, cacheBits }: CachedParameters,
  random: Random,
): Generator<PartialRecord> {
  // Addresses that differ here would be kept apart by a table twice as large.
  const lowestTagBits = [btbBits - WAY_BITS, cacheBits - WAY_BITS];
  for (;;) {
    const members = family(random, lowestTagBits).map((pc) => ({
      pc,
      target: random.word(),
      isJump: random.chance(0.05),
    }));
    const pattern = Array.from({ length: 1 + random.below(4) }, () => random.chance(0.6));
    const mostPasses = random.pick([1, 2, 2 + Math.ceil(historyBits / pattern.length)]);
    for (let visit = 0; visit < VISITS_PER_FAMILY; visit++) {
      const { pc, target, isJump } = random.pick(members);
      for (let passes = 1 + random.below(mostPasses); passes > 0; passes--)
        for (const taken of pattern)
          yield {
            ...{ pc, kind: isJump ? "jump" : "conditional" },
            ...{ taken: taken !== random.chance(0.03), target: random.chance(0.03) ? random.word() : target },
          };
    }
  }
}
