import type { Random } from "../../gatesim/random.js";

/** One run of a conditional branch. */
export interface Branch {
  /** The low 32 bits of its address, after the shift. */
  readonly pc: number;
  /** Its outcome. */
  readonly taken: boolean;
}

const BRANCHES_PER_PHASE = 12;
const PASSES_PER_PHASE = 40;

/** Decides one static branch, given the outcome of the branch before it. */
type Behaviour = (previous: boolean) => boolean;

function randomBehaviour(random: Random): Behaviour {
  const usual = random.chance(0.5);
  const trips = 2 + random.below(5);
  let visits = 0;
  return random.pick<Behaviour>([
    () => usual,
    () => usual,
    () => random.chance(0.95) === usual,
    () => (++visits % trips !== 0) === usual,
    (previous) => previous === usual,
    () => random.chance(0.5),
  ]);
}

/**
 * An endless imitation of a program: loops over a few biased, periodic, correlated and random branches. Each phase
 * replaces some of them by near neighbours of the others, so that tables of any size see aliasing and retraining.
 */
export function* syntheticBranches(random: Random, pcWidth: number): Generator<Branch> {
  const newAddress = (): number => Number(random.bits(pcWidth));
  const body = Array.from({ length: BRANCHES_PER_PHASE }, () => ({
    pc: newAddress(),
    decide: randomBehaviour(random),
  }));
  for (let taken = false; ;) {
    for (let pass = 0; pass < PASSES_PER_PHASE; pass++) {
      for (const { pc, decide } of body) yield { pc, taken: (taken = decide(taken)) };
    }
    for (let change = 0; change < BRANCHES_PER_PHASE / 3; change++) {
      const neighbour = (random.pick(body).pc ^ (1 << random.below(pcWidth))) >>> 0;
      body[random.below(body.length)] = {
        pc: random.chance(0.7) ? neighbour : newAddress(),
        decide: randomBehaviour(random),
      };
    }
  }
}
