import { elaborate, lowerMemories, removeDeadLogic, simulate } from "latchwork";
import { expect, test } from "vitest";
import { effort } from "../support/effort.js";
import { ENGINES } from "../support/helpers.js";
import { observe, seeds } from "../support/observe.js";
import { randomCircuit } from "../support/random-circuit.js";

test("the engines agree on random circuits with several clocks, derived clocks, latches and memories", () => {
  const circuits = effort(40, 150);
  let finished = 0;
  for (const seed of seeds(circuits)) {
    const netlist = elaborate(randomCircuit(seed, { wild: true }));
    const [event, compiled] = ENGINES.map((engine) => observe(netlist, engine, seed));
    expect(compiled, `seed ${seed}`).toEqual(event);
    if (event.at(-1) !== "oscillates") finished++;
  }
  // A circuit that oscillates at once would compare next to nothing.
  expect(finished).toBeGreaterThan(circuits / 2);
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
