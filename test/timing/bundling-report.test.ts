import { analyzeTiming, channelInput, channelOutput, defineModule } from "latchwork";
import { compute } from "latchwork/parts";
import { expect, test } from "vitest";
import { sourceLine } from "../support/helpers.js";

const ports = { x: channelInput(4), y: channelOutput(4) };

test("a missing matched delay is blamed on the logic, with its cure", () => {
  const Bare = defineModule("Bare", ports, (io) => {
    io.y.req.assign(io.x.req);
    io.x.ack.assign(io.y.ack);
    io.y.data.assign(io.x.data.add(3));
  });
  const [{ message, location }] = analyzeTiming(Bare).violations;
  expect(sourceLine(location)).toBe("io.y.data.assign(io.x.data.add(3));");
  expect(message).toMatch(/bundling-report.test.ts:\d+: bundling violation[^]*compute\(\) or matchedDelay\(\)/);
});

const Sum = (margin) =>
  defineModule("Sum", ports, (io) => io.y.assign(compute("sum", io.x, io.x.data.add(3), { margin })));

test("a spread beyond the margin points to the margin, which cures it", () => {
  expect(analyzeTiming(Sum(30), { spread: 40 }).violations[0].message).toContain("a larger { margin }");
  expect(analyzeTiming(Sum(40), { spread: 40 }).violations).toEqual([]);
});

test("a spread that looks like a fraction is refused", () => {
  expect(() => analyzeTiming(Sum(30), { spread: 0.3 })).toThrow("0.3 looks like a fraction");
  expect(analyzeTiming(Sum(30), { spread: 1 }).passed).toBe(true);
});
