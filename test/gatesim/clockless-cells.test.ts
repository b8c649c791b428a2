import { cell, defineModule, feedback, input, output, simulate } from "latchwork";
import { expect, test } from "vitest";

const pair = { a: input(1), b: input(1) };

/** The bits of `name` after each step has settled. */
const follow = (sim, name, steps) => steps.map((inputs) => (sim.set(inputs), sim.settle(), sim.bits(name)));

test("a C-element changes only when its inputs agree", () => {
  const sim = simulate(defineModule("C", pair, (io) => cell.cElement(io.a, io.b, { name: "c" })));
  expect(follow(sim, "c", [{}, { a: 1 }, { b: 1 }, { a: 0 }, { b: 0 }])).toEqual(["0", "0", "1", "1", "0"]);
});

test("an asymmetric C-element heeds each extra input in one direction only, and resets", () => {
  const module = defineModule("Asymmetric", { ...pair, c: input(1) }, (io) =>
    cell.cElement(io.a, { rise: [io.b], fall: [io.c], reset: 1, name: "y" }),
  );
  const steps = [{}, { a: 1 }, { b: 1 }, { a: 0, c: 1 }, { c: 0 }, { rst: 1 }];
  expect(follow(simulate(module), "y", steps)).toEqual(["0", "0", "1", "1", "0", "1"]);
});

test("a mutex never grants both, hands over only after its grant falls, and breaks ties by the seed", () => {
  const module = defineModule("Mutex", pair, (io) =>
    cell.mutex(io.a, io.b, { name: "grants", delay: { rise: "1ns", fall: "3ns" } }),
  );
  const winners = (seed) => follow(simulate(module, { seed }), "grants", [{ a: 1, b: 1 }])[0];
  const seeds = [1, 2, 3, 4, 5, 6, 7, 8];
  expect(new Set(seeds.map(winners))).toEqual(new Set(["01", "10"]));
  expect(seeds.map(winners)).toEqual(seeds.map(winners));

  const sim = simulate(module);
  expect(follow(sim, "grants", [{ a: 1 }, { b: 1 }])).toEqual(["01", "01"]);
  sim.set({ a: 0 });
  expect([sim.waitFor("grants", 0), sim.waitFor("grants", 2)]).toEqual([3000, 1000]);
});

test("a tri-state bus floats, follows its one driver, and is unknown in a fight", () => {
  const module = defineModule("Bus", { ...pair, d: input(2), y: output(2) }, (io) => {
    io.y.assign(cell.bus(cell.triState(io.a, io.d), cell.triState(io.b, io.d.rotate(1))));
  });
  const sim = simulate(module);
  expect(() => sim.get("y")).toThrow(/nothing is driving/);
  expect(follow(sim, "y", [{ d: 1 }, { a: 1 }, { a: 0, b: 1 }, { a: 1, d: 3 }, { d: 1 }])).toEqual([
    "zz",
    "01",
    "10",
    "11",
    "xx",
  ]);
  expect(() => sim.get("y")).toThrow(/drivers disagree/);
});

test("cross-coupled NORs hold a bit", () => {
  const module = defineModule("SetReset", { ...pair, q: output(1) }, (io) => {
    const q = feedback("held", 1);
    q.assign(cell.nor(io.b, cell.nor(io.a, q)));
    io.q.assign(q);
  });
  expect(follow(simulate(module), "q", [{}, { a: 1 }, { a: 0 }, { b: 1 }, { b: 0 }])).toEqual([
    "x",
    "1",
    "1",
    "0",
    "0",
  ]);
  expect(() => simulate(module, { engine: "compiled" })).toThrow(/feedback loop through "held"\n.*event/);
});

test("a ring oscillator's period is the sum of its delays, at either corner", () => {
  const module = defineModule("Ring", { run: input(1) }, (io) => {
    const ring = feedback("ring", 1);
    ring.assign(cell.nand(io.run, cell.delayLine(ring, ["30ns", "40ns"]), { delay: { rise: 70, fall: 50 } }));
  });
  const period = (corner) => {
    const sim = simulate(module, { corner });
    sim.set({ run: 1 });
    sim.waitFor("ring", 0);
    return sim.waitFor("ring", 1) + sim.waitFor("ring", 0);
  };
  expect([period("min"), period("max")]).toEqual([60_120, 80_120]);
});

test("the compiled engine refuses a clockless cell by name", () => {
  const module = defineModule("C", pair, (io) => cell.cElement(io.a, io.b, { name: "join" }));
  expect(() => simulate(module, { engine: "compiled" })).toThrow(
    /clockless-cells\.test\.ts:\d+: .* the cElement "join"\n.*event engine/,
  );
});
