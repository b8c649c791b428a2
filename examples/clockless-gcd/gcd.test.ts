import { expect, test } from "vitest";
import { faultCoverage, measure, simulate } from "latchwork";
import "latchwork/vitest";
import { Gcd } from "./gcd.js";
import { model } from "./model.js";

// Trying every order of the gates takes too long for a test. To run it:
//   latchwork explore gcd.ts --top Gcd -p width=1

const ByteGcd = Gcd(8);
const SmallGcd = Gcd(3);

test.each([
  { a: 48, b: 18, divisor: 6n },
  { a: 17, b: 31, divisor: 1n },
  { a: 255, b: 255, divisor: 255n },
  { a: 0, b: 9, divisor: 9n },
  { a: 9, b: 0, divisor: 9n },
  { a: 0, b: 0, divisor: 0n },
])("the GCD of $a and $b is $divisor", async ({ a, b, divisor }) => {
  const sim = simulate(ByteGcd);
  sim.reset();
  await sim.send("operands", { a, b });
  expect(await sim.receive("result")).toBe(divisor);
});

test("matches its model on every pair of three bits", () => {
  expect(SmallGcd).toMatchModel(model, { stimulus: "exhaustive" });
});

test("matches its model with uneven gates and neighbours that stall", () => {
  expect(ByteGcd).toMatchModel(model, { cycles: 10, lanes: 4, spread: 30, stall: "20ns" });
});

test("data beats its request, even with slow data and fast control", () => {
  expect(ByteGcd).toMeetTiming({ spread: 30 });
});

test("the comparison notices most stuck nets", () => {
  // A fault can keep a pair going round for ever, and the default timeout would follow it for 100 us.
  const { injected, detected } = faultCoverage(SmallGcd, model, {
    stimulus: "exhaustive",
    faults: 30,
    timeout: "200ns",
  });
  expect(detected / injected).toBeGreaterThan(0.9);
});

test("goes round once for each subtraction", async () => {
  const sim = simulate(ByteGcd);
  sim.reset();
  const meter = measure(sim);
  await sim.send("operands", { a: 48, b: 18 });
  await sim.receive("result");
  // (30, 18), (12, 18), (12, 6), (6, 6) and (0, 6).
  expect(meter.channel("reduce.step").tokens).toBe(5);
});
