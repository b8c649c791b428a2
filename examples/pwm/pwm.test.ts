import { simulate } from "latchwork";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { Pwm } from "./pwm.js";
import { pwmModel } from "./pwm.model.js";

test("a duty of 3 gives three high cycles in eight, from the next period", () => {
  const sim = simulate(Pwm(3));
  sim.reset();
  sim.set({ duty: 3 });
  let levels = "";
  for (let cycle = 0; cycle < 16; cycle++) {
    levels += sim.bits("pulse");
    sim.tick();
  }
  expect(levels).toBe("00000000" + "11100000");
});

test("matches its model on random duties", () => {
  expect(Pwm(4)).toMatchModel(pwmModel(4), { cycles: 10_000 });
});

test("runs at 500 MHz with the generic delays", () => {
  expect(Pwm(4)).toMeetTiming({ period: "2ns" });
});
