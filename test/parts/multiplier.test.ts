import { analyzeTiming, compareWithModel, defineModule, input, output, simulate } from "latchwork";
import { delayed, pipelinedMultiplier } from "latchwork/parts";
import { expect, test } from "vitest";
import { elaborationError } from "../support/helpers.js";

const Multiplier = (aBits, bBits, latency, width = aBits + bBits) =>
  defineModule("Multiplier", { a: input(aBits), b: input(bBits), product: output(width) }, (io) =>
    io.product.assign(pipelinedMultiplier("stage", io.a, io.b, { latency, width })),
  );

test.each([
  [1, 1, 1, 2],
  [1, 5, 0, 6],
  [5, 5, 2, 10],
  [7, 3, 6, 10],
  [6, 6, 3, 5],
  [14, 10, 3, 24],
])("a multiplier of %i by %i bits gives each product %i cycles later, in %i bits", (aBits, bBits, latency, width) => {
  const model = () => {
    const products = new Array(latency).fill(0n);
    return ({ a, b }) => (products.push(BigInt.asUintN(width, a * b)), { product: products.shift() });
  };
  const stimulus = aBits + bBits <= 12 ? "exhaustive" : "random";
  expect(compareWithModel(Multiplier(aBits, bBits, latency, width), model, { stimulus }).mismatches).toBe(0);
});

test("more registers shorten the multiplier's period", () => {
  const [one, three] = [1, 3].map((latency) => analyzeTiming(Multiplier(8, 8, latency), { delays: "unit" }).minPeriod);
  expect(three).toBeLessThan(0.8 * one);
});

test("a delayed value starts at 0, and holds while it is not enabled", () => {
  const sim = simulate(
    defineModule("Late", { value: input(4), enable: input(1), late: output(4) }, (io) =>
      io.late.assign(delayed("step", io.value, 2, { enable: io.enable })),
    ),
  );
  sim.reset();
  const seen = [1, 1, 0, 1, 1].map(
    (enable, cycle) => (sim.set({ value: 5 + cycle, enable }), sim.tick(), sim.get("late")),
  );
  expect(seen).toEqual([0n, 5n, 5n, 6n, 8n]);
  expect(sim.probe("step1")).toBe(9n);
});

test.each([
  [(a) => delayed("late", a, -1), "a whole number of cycles from 0 up, not -1"],
  [(a) => pipelinedMultiplier("p", a, a, { latency: 1.5 }), "latency cannot be 1.5"],
  [(a) => pipelinedMultiplier("p", a, a, { latency: 1, width: 9 }), "cannot have 9 bits"],
])("a bad size is refused: %#", (build, message) => {
  expect(elaborationError({ a: input(4) }, (io) => build(io.a)).message).toContain(message);
});
