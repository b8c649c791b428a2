import { type Branch, type Random, syntheticBranches } from "latchwork";

const COPIED_OUTCOMES = 800;

/** A random branch, then one that copies it: global history predicts the copy, and a local predictor fails until it is thrown out. */
function* copiedOutcomes(random: Random): Generator<Branch> {
  const [source, copy] = [random.word(), random.word()];
  for (let pair = 0; pair < COPIED_OUTCOMES; pair++) {
    const taken = random.chance(0.5);
    yield* [source, copy].map((pc) => ({ pc, taken }));
  }
}

/** The usual branches, with strangers one bit away from them to try every bit of the tags. */
export function* withNearMisses(random: Random): Generator<Branch> {
  for (const branch of syntheticBranches(random, 32)) {
    yield branch;
    if (random.chance(0.3)) yield { pc: (branch.pc ^ (1 << random.below(32))) >>> 0, taken: !branch.taken };
    if (random.chance(0.0002)) yield* copiedOutcomes(random);
  }
}
