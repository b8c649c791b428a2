import { elaborate, lowerMemories, Random, removeDeadLogic, simulate } from "latchwork";
import { expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";
import { randomCircuit } from "../support/random-circuit.js";

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

const CLOCKINGS = [{}, { slow: { rise: "2ns", duty: 40 } }, { slow: { period: "26ns" } }, { slow: "manual" }];

/** Everything seen in a random mix of the ways to drive a circuit, up to any oscillation. */
function observe(netlist, engine, seed) {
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

test("the engines agree on random circuits with several clocks, derived clocks, latches and memories", () => {
  let finished = 0;
  for (const seed of seeds(150)) {
    const netlist = elaborate(randomCircuit(seed, { wild: true }));
    const [event, compiled] = ENGINES.map((engine) => observe(netlist, engine, seed));
    expect(compiled, `seed ${seed}`).toEqual(event);
    if (event.at(-1) !== "oscillates") finished++;
  }
  // A circuit that oscillates at once would compare next to nothing.
  expect(finished).toBeGreaterThan(75);
});

test.each(seeds(20))("delays and passes change no result of synchronous circuit %i", (seed) => {
  const netlist = elaborate(randomCircuit(seed));
  const signature = (circuit, options) => {
    const sim = simulate(circuit, options);
    sim.reset();
    return sim.runRandom(200);
  };
  const expected = signature(netlist, { engine: "event" });
  expect(expected).not.toBeNull();
  expect(signature(netlist, { delays: "unit" })).toBe(expected);
  expect(signature(netlist, { delays: "generic", corner: "min" })).toBe(expected);
  expect(signature(lowerMemories(netlist))).toBe(expected);
  expect(signature(removeDeadLogic(netlist, { keepNamed: false }))).toBe(expected);
});
