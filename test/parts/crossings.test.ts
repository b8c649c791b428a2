import { clockInput, defineModule, input, output, Random, resetInput, simulate, when, withClock } from "latchwork";
import { delayed, fromGray, synchronize, toGray } from "latchwork/parts";
import { expect, test } from "vitest";
import { elaborationError, ENGINES } from "../support/helpers.js";

/** The code by its definition: the shorter one, then its reflection with a 1 in front. */
const reflected = (width) =>
  width === 0
    ? [0]
    : [
        ...reflected(width - 1),
        ...reflected(width - 1)
          .reverse()
          .map((code) => code + 2 ** (width - 1)),
      ];

test.each([1, 2, 5, 9])("toGray and fromGray give the reflected code of %d bits", (width) => {
  const ports = { number: input(width), code: input(width), coded: output(width), decoded: output(width) };
  const Gray = defineModule("Gray", ports, (io) => {
    io.coded.assign(toGray(io.number));
    io.decoded.assign(fromGray(io.code));
  });
  const code = reflected(width);
  const number = [...code.keys()];
  const { coded, decoded } = simulate(Gray).run(code.length, { number, code });
  expect([[...coded], [...decoded]]).toEqual([code, number]);
});

const Line = (options) =>
  defineModule("Line", { x: input(2), y: output(2) }, (io) => io.y.assign(synchronize("seen", io.x, options)));

test.each(ENGINES)("synchronize takes a cycle a stage, from its reset value, on the %s engine", (engine) => {
  for (const [options, expected] of [
    [undefined, [0, 0, 1, 3, 2]],
    [{ stages: 3, reset: 2 }, [2, 2, 2, 1, 3]],
  ]) {
    const sim = simulate(Line(options), { engine });
    sim.reset();
    expect([...sim.run(5, { x: [1, 3, 2, 0, 0] }).y]).toEqual(expected);
  }
});

test("a synchroniser does not cost a design the compiled engine", () => {
  const sim = simulate(Line());
  sim.reset();
  sim.tick();
  expect(sim.engine).toBe("compiled");
});

test.each([{}, { jitter: 40 }, { skew: 30 }])(
  "drifting clocks upset registers, but no synchroniser, with %o",
  (more) => {
    const run = (cross) => {
      const ports = { a: clockInput(), b: clockInput(), rst: resetInput(), x: input(1), y: output(1) };
      const Top = defineModule("Top", ports, (io) => {
        const held = withClock({ clock: io.a }, () => delayed("held", io.x));
        withClock({ clock: io.b }, () => io.y.assign(cross(held)));
      });
      const violations = [];
      const clocks = { a: { period: 3000 }, b: { period: 3014 } };
      const sim = simulate(Top, {
        ...more,
        delays: "generic",
        clocks,
        onViolation: ({ name }) => violations.push(name),
      });
      const [random, seen] = [new Random(1), new Set()];
      sim.reset();
      for (let cycle = 0; cycle < 250; cycle++) {
        sim.set({ x: random.chance(0.5) });
        sim.tick();
        seen.add(sim.bits("y"));
      }
      return [[...new Set(violations)], [...seen].sort()];
    };
    expect(run((held) => delayed("plain", held, 2))).toEqual([["plain1/D"], ["0", "1", "x"]]);
    expect(run((held) => synchronize("safe", held))).toEqual([[], ["0", "1"]]);
  },
);

test("synchronize refuses a single stage, at the caller's line", () => {
  const { message, line } = elaborationError({ x: input(1) }, (io) => synchronize("seen", io.x, { stages: 1 }));
  expect(message).toContain("stages from 2 up, not 1");
  expect(line).toContain("{ stages: 1 }");
});

test("a synchroniser keeps running inside when(), and needs no reset", () => {
  const module = defineModule("Top", { clock: clockInput(), d: input(1), shows: input(1), q: output(1) }, (io) => {
    io.q.assign(0);
    when(io.shows, () => io.q.assign(synchronize("s", io.d)));
  });
  const sim = simulate(module);
  const after = (inputs) => (sim.set({ shows: 0, ...inputs }), sim.tick(2), sim.set({ shows: 1 }), sim.get("q"));
  expect([after({ d: 1, shows: 1 }), after({ d: 0 }), after({ d: 1 })]).toEqual([1n, 0n, 1n]);
});
