import { type Branch, type Random, syntheticBranches } from "latchwork";

/** The usual branches with tight loops among them, since a local history is at risk only while its branch is in flight twice. */
export function* withTightLoops(random: Random, pcWidth: number): Generator<Branch> {
  for (const branch of syntheticBranches(random, pcWidth)) {
    yield branch;
    if (!random.chance(0.03)) continue;
    const pc = Number(random.bits(pcWidth));
    const [period, usual] = [2 + random.below(4), random.chance(0.5)];
    for (let trip = 1; trip <= 10 * period; trip++) yield { pc, taken: (trip % period !== 0) === usual };
  }
}
