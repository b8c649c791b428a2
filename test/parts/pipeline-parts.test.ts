import { analyzeTiming, bundle, cell, concat, defineModule, input, output, register, simulate } from "latchwork";
import {
  carrySaveAdder,
  clockGate,
  earleLatch,
  phaseGenerator,
  pipeline,
  prefixAdder,
  rippleAdder,
  twoPhaseStage,
} from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { elaborationError, ENGINES } from "../support/helpers.js";

describe("adders", () => {
  const ADDERS = {
    ripple: rippleAdder,
    ...Object.fromEntries(
      ["sklansky", "koggeStone", "brentKung"].map((network) => [
        network,
        (a, b, carryIn) => prefixAdder(a, b, { carryIn, network }),
      ]),
    ),
  };
  const adder = (name, width) =>
    defineModule("Adder", { a: input(width), b: input(width), c: input(1), y: output(width + 1) }, (io) => {
      const { sum, carry } = ADDERS[name](io.a, io.b, io.c);
      io.y.assign(concat(carry, sum));
    });

  test.each(Object.keys(ADDERS))("the %s adder adds, with carries of every length", (name) => {
    const model =
      () =>
      ({ a, b, c }) => ({ y: a + b + c });
    for (const width of [1, 2, 3, 5]) expect(adder(name, width)).toMatchModel(model, { stimulus: "exhaustive" });
    for (const width of [6, 7, 12, 13, 32, 45]) {
      const stimulus = (random) =>
        ((a) => ({ a, b: BigInt.asUintN(width, ~a ^ (1n << BigInt(random.below(width + 1)))), c: random.below(2) }))(
          random.bits(width),
        );
      expect(adder(name, width)).toMatchModel(model, { stimulus, cycles: 400 });
    }
  });

  test("a prefix adder is two gates deeper for twice the width, and a ripple adder for each bit", () => {
    const depth = (name, width) => analyzeTiming(adder(name, width), { delays: "unit" }).minPeriod / 100;
    expect(["ripple", "sklansky", "koggeStone"].map((name) => depth(name, 32) - depth(name, 16))).toEqual([32, 2, 2]);
  });

  test("a carry-save adder keeps the total", () => {
    const circuit = defineModule("Save", { a: input(4), b: input(4), c: input(4), y: output(4) }, (io) => {
      const { sum, carries } = carrySaveAdder(io.a, io.b, io.c);
      io.y.assign(sum.add(carries));
    });
    expect(circuit).toMatchModel(
      () =>
        ({ a, b, c }) => ({ y: (a + b + c) % 16n }),
      { stimulus: "exhaustive" },
    );
  });
});

describe("a pipeline", () => {
  const scaled = (options, stalls = false) =>
    defineModule("Scaled", { x: input(6), go: input(1), y: output(6) }, (io) => {
      const settings = { reset: 5, enable: stalls ? io.go : undefined };
      const result = pipeline(io.x, options())
        .stage("plus", (x) => x.add(io.go.extend(6)), settings)
        .stage(
          "times",
          (x) => x.mul(3),
          (x) => x.xor(9),
          settings,
        );
      io.y.assign(result.output);
    });
  const model = (stalls) => () => {
    let [plus, times] = [5n, 5n];
    return ({ x, go }) => {
      const y = times;
      if (go || !stalls) [plus, times] = [(x + go) % 64n, ((plus * 3n) % 64n) ^ 9n];
      return { y };
    };
  };

  test.each([
    ["flip-flops", () => ({})],
    ["two-phase latches", () => ({ storage: "twoPhase" })],
    ["latches on generated phases", () => ({ storage: "twoPhase", phases: phaseGenerator("phase") })],
  ])("of %s resets, stalls and computes alike, also at its minimum period", (_, options) => {
    const circuit = scaled(options, true);
    for (const engine of ENGINES) expect(circuit).toMatchModel(model(true), { engine, cycles: 200 });
    const { minPeriod: period, passed } = analyzeTiming(circuit);
    expect(passed).toBe(true);
    expect(circuit).toMatchModel(model(true), { delays: "generic", period, cycles: 200 });
  });

  test.each(["pulsed", "earle"])(
    "of %s latches works on a pulse that static timing allows, and not on a square clock",
    (storage) => {
      const circuit = defineModule("Line", { x: input(2), y: output(2) }, (io) => {
        const padded = (x) => cell.not(x, { delay: 600 });
        io.y.assign(
          pipeline(io.x, { storage }).stage("a", padded, { reset: 0 }).stage("b", padded, { reset: 0 }).output,
        );
      });
      const delayed = () => {
        const seen = [0n, 3n];
        return ({ x }) => ({ y: (seen.push(x), seen.shift()) });
      };
      for (const pulseWidth of Object.values(analyzeTiming(circuit).pulseWidthRange))
        expect(circuit).toMatchModel(delayed, { delays: "generic", pulseWidth, cycles: 100 });
      expect(circuit).not.toMatchModel(delayed, { delays: "generic", cycles: 100 });
      expect(circuit).not.toMeetTiming();
    },
  );

  test("a two-phase stage holds any shape", () => {
    const Pair = bundle({ a: 2, b: 1 });
    const sim = simulate(
      defineModule("Stage", { x: input(Pair), y: output(Pair) }, (io) =>
        io.y.assign(twoPhaseStage("held", io.x, { reset: { a: 2, b: 0 } })),
      ),
    );
    sim.reset();
    expect([...sim.run(3, { x_a: [1, 3, 0] }).y_a]).toEqual([2, 1, 3]);
  });

  test("a stage of one latch refuses an enable", () => {
    const { message, line } = elaborationError({ x: input(1) }, (io) =>
      pipeline(io.x, { storage: "pulsed" }).stage("a", (x) => x, { enable: io.x }),
    );
    expect(message).toContain("takes no enable");
    expect(line).toMatch(/pipeline|stage/);
  });
});

test.each(ENGINES)("a gated clock pulses only in the cycles that are enabled, on the %s engine", (engine) => {
  const circuit = defineModule("Gated", { go: input(1), count: output(3) }, (io) => {
    const count = register("value", 3, { initial: 0, clock: clockGate("gated", io.go) });
    count.assign(count.add(1));
    io.count.assign(count);
  });
  expect([...simulate(circuit, { engine }).run(6, { go: [1, 0, 0, 1, 1, 0] }).count]).toEqual([0, 1, 1, 1, 2, 3]);
});

test("generated phases never overlap", () => {
  const circuit = defineModule("Phases", { both: output(2) }, (io) =>
    io.both.assign(concat(...Object.values(phaseGenerator("phase", { gap: 2 })))),
  );
  const sim = simulate(circuit, { delays: "unit", period: 2000 });
  sim.tick();
  expect(Array.from({ length: 20 }, () => (sim.advance(100), Number(sim.get("both")))).join("")).toBe(
    "00111111110022222222",
  );
});

test("an Earle latch takes a sum of products in its two levels", () => {
  const circuit = defineModule("Carry", { a: input(1), b: input(1), c: input(1), y: output(1) }, (io) =>
    io.y.assign(
      earleLatch(
        "carry",
        [
          [io.a, io.b],
          [io.a, io.c],
          [io.b, io.c],
        ],
        { delay: 10 },
      ),
    ),
  );
  const model = () => {
    let held = null;
    return ({ a, b, c }) => ({ y: [held, (held = (a + b + c) / 2n)][0] });
  };
  expect(circuit).toMatchModel(model, { cycles: 100 });
  const sim = simulate(circuit);
  sim.advance(6000);
  sim.set({ a: 1, c: 1 });
  expect(sim.waitFor("y", 1, { step: "event" })).toBe(20);
});
