import { Random, simulate } from "latchwork";

export const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

export const CLOCKINGS = [{}, { slow: { rise: "2ns", duty: 40 } }, { slow: { period: "26ns" } }, { slow: "manual" }];

/** Everything seen in a random mix of the ways to drive a circuit, up to any oscillation. */
export function observe(netlist, engine, seed) {
  const random = new Random(seed);
  const clocks = CLOCKINGS[seed % CLOCKINGS.length];
  const seen = [];
  try {
    const sim = simulate(netlist, { engine, clocks });
    const actions = [
      () =>
        sim.set({
          a: random.below(8),
          b: random.below(8),
          ...(clocks.slow === "manual" ? { slow: random.below(2) } : {}),
        }),
      () => sim.tick(1 + random.below(3)),
      () => sim.advance(random.below(9000)),
      () => seen.push(sim.runRandom(10, 1 + random.below(99))),
      () => (random.chance(0.3) ? sim.reset() : sim.release("a")),
      () => random.chance(0.3) && sim.force("a", random.below(8)),
    ];
    for (let step = 0; step < 60; step++) {
      random.pick(actions)();
      seen.push(sim.time, sim.bits("y"), sim.bits("later2"));
    }
  } catch (error) {
    if (!/oscillating/.test(error.message)) throw error;
    seen.push("oscillates");
  }
  return seen;
}
