import { clockInput, defineModule, input, output, register, simulate, simulateLanes } from "latchwork";
import { expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";

const Rises = defineModule("Rises", { a: clockInput(), b: clockInput(), as: output(8), bs: output(8) }, (io) => {
  for (const name of ["a", "b"]) {
    const count = register(`${name}Count`, 8, { initial: 0, clock: io[name] });
    count.assign(count.add(1));
    io[`${name}s`].assign(count);
  }
});
const clocks = { a: { period: "10ns" }, b: { period: "7.3ns" } };

test.each([...ENGINES, "lanes"])(
  "tick() on a named clock takes its rises, and ends as its cycle starts: %s",
  (engine) => {
    const sim = engine === "lanes" ? simulateLanes(Rises, { clocks, lanes: 1 }) : simulate(Rises, { clocks, engine });
    const after = (cycles, clock) => {
      sim.tick(cycles, clock);
      return [sim.time, ...["as", "bs"].map((port) => Number(sim.get(port)))];
    };
    // a rises at 5, 15, 25 ns and so on, and b at 3.65, 10.95, 18.25 ns.
    expect(after(1, "a")).toEqual([10_000, 1, 1]);
    expect(after(0, "b")).toEqual([10_000, 1, 1]);
    expect(after(1, "b")).toEqual([14_600, 1, 2]);
    expect(after(1, "a")).toEqual([20_000, 2, 3]);
    // The rise of the cycle under way has passed, so that cycle does not count.
    expect(after(1, "b")).toEqual([29_200, 3, 4]);
    expect(after(3, "a")).toEqual([60_000, 6, 8]);
  },
);

test("a clock that rises as its cycle starts is ticked one rise at a time too", () => {
  const sim = simulate(Rises, { clocks: { ...clocks, b: { period: "4ns", phase: 100 } } });
  sim.advance("1ns");
  sim.tick(2, "b");
  expect([sim.time, sim.get("bs")]).toEqual([8000, 2n]);
});

test.each(ENGINES)("nextCycle() stops at every start of a cycle on the %s engine", (engine) => {
  const sim = simulate(Rises, { engine, clocks: { a: { period: 6 }, b: { period: 4 } } });
  const stops = Array.from({ length: 5 }, () => `${sim.nextCycle().join("")} ${sim.time} ${sim.get("bs")}`);
  expect(stops).toEqual(["b 4 1", "a 6 2", "b 8 2", "ab 12 3", "b 16 4"]);
});

test("without a clock, tick() lets a period pass, but no cycle starts", () => {
  const sim = simulate(defineModule("Not", { x: input(1), y: output(1) }, (io) => io.y.assign(io.x.not())));
  sim.tick(2);
  expect(sim.time).toBe(20_000);
  expect(() => sim.nextCycle()).toThrow("Not has no running clock");
});
