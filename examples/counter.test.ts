import { expect, test } from "vitest";
import { simulate } from "latchwork";
import "latchwork/vitest";
import { Counter } from "./counter.js";

test("holds its value while it is not enabled", () => {
  const sim = simulate(Counter(4));
  sim.reset();
  sim.set({ enable: 1 });
  sim.tick(5);
  sim.set({ enable: 0 });
  sim.tick(2);
  expect(sim.get("count")).toBe(5n);
});

test("counts the enabled cycles, modulo 16", () => {
  const model = () => {
    let total = 0n;
    return ({ enable }: { enable: bigint }) => {
      const count = total % 16n;
      total += enable;
      return { count };
    };
  };
  expect(Counter(4)).toMatchModel(model, { cycles: 1000 });
});
