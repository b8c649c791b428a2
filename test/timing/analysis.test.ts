import {
  analyzeTiming,
  cell,
  clockInput,
  concat,
  currentClock,
  defineModule,
  feedback,
  input,
  instance,
  latch,
  mux,
  output,
  ram,
  register,
  resetInput,
  wire,
} from "latchwork";
import { bimode } from "latchwork/designs";
import { clockGate, phaseGenerator } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { errorFrom, sourceLine } from "../support/helpers.js";
import { checked, endpoint } from "../support/timing.js";

const FLIP_FLOP = { delay: 100, setup: 50, hold: 20, initial: 0 };
const LATCH = { delay: 100, setup: 50, hold: 0, initial: 0 };
const slow = (value, delay) => cell.buf(value, { delay });
const circuit = (body, ports = {}) =>
  defineModule("Top", { d: input(1), q: output(1), ...ports }, (io) => io.q.assign(body(io)));

function stored(make, name, value, options) {
  const storage = make(name, 1, options);
  storage.assign(value);
  return storage;
}
const flipFlop = (name, value, options = {}) => stored(register, name, value, { ...FLIP_FLOP, ...options });
const openWhile = (level, name, value, enable = currentClock()) =>
  stored(latch, name, value, { ...LATCH, enable, activeLow: level === 0 });
const twoFlipFlops = (delay, second = () => ({})) =>
  circuit((io) => flipFlop("b", slow(flipFlop("a", io.d), delay), second(io)));

describe("flip-flops", () => {
  test("setup takes the slowest edge and corner, and hold the fastest", () => {
    const report = analyzeTiming(twoFlipFlops({ rise: [300, 900], fall: [200, 700] }), { period: "2ns" });
    expect(endpoint(report, "b/D")).toMatchObject({
      setupSlack: 2000 - 100 - 900 - 50,
      holdSlack: 100 + 200 - 20,
      borrow: 0,
    });
    expect(report).toMatchObject({
      passed: true,
      minPeriod: 1050,
      maxSkew: 280,
      maxPeriod: null,
      limitedBy: "the path from a/CLK to b/D",
    });
    expect(analyzeTiming(twoFlipFlops([200, 900]), { corner: "min" }).minPeriod).toBe(350);
  });

  test("an inverter turns a rise into a fall", () => {
    const chain = circuit((io) =>
      flipFlop("b", cell.not(slow(flipFlop("a", io.d), { rise: 900, fall: 100 }), { delay: { rise: 500, fall: 10 } })),
    );
    expect(analyzeTiming(chain).minPeriod).toBe(100 + 900 + 10 + 50);
  });

  test("the path is given cell by cell, with the lines that made them", () => {
    const { criticalPath } = analyzeTiming(twoFlipFlops(900));
    expect(criticalPath.steps.map(({ name, type, delay, time }) => [name, type, delay, time])).toEqual([
      ["a/CLK", "clock", 0, 0],
      ["a/Q", "flipFlop", 100, 100],
      ["buf$0", "buf", 900, 1000],
      ["b/D", "flipFlop", 0, 1000],
    ]);
    expect(sourceLine(criticalPath.steps[2].location)).toContain("const slow =");
  });

  test("declared skew counts against setup and hold, and jitter against setup alone", () => {
    const slacks = (options) => endpoint(analyzeTiming(twoFlipFlops(500), { period: "2ns", ...options }), "b/D");
    expect(slacks({ skew: 70 })).toMatchObject({ setupSlack: 1280, holdSlack: 510 });
    expect(slacks({ jitter: 70 })).toMatchObject({ setupSlack: 1280, holdSlack: 580 });
    expect(slacks({ skew: { b: 70 } })).toMatchObject({ setupSlack: 1420, holdSlack: 510 });
    expect(errorFrom(() => slacks({ skew: { c: 70 } })).message).toContain('no clocked cell or instance "c"');
  });

  test("a late clock makes a race, which is called so at any period", () => {
    const racing = twoFlipFlops(100, () => ({ clock: slow(currentClock(), 400) }));
    for (const period of ["2ns", "1ms"]) {
      const { violations, maxSkew } = analyzeTiming(racing, { period });
      expect(violations).toMatchObject([
        {
          kind: "hold",
          name: "b/D",
          margin: -220,
          isRace: true,
          message: expect.stringContaining("No slower clock can cure"),
        },
      ]);
      expect(maxSkew).toBeNull();
    }
    expect(analyzeTiming(twoFlipFlops(900), { period: "1ns" }).violations).toMatchObject([
      { kind: "setup", margin: -50, isRace: false },
    ]);
  });

  test("the part of the tree that two cells share is not both fast and slow", () => {
    const shared = circuit((io) => {
      const root = slow(currentClock(), [100, 900]);
      return flipFlop("b", slow(flipFlop("a", io.d, { clock: root }), 500), { clock: slow(root, [10, 30]) });
    });
    expect(endpoint(analyzeTiming(shared, { period: "4ns" }), "b/D")).toMatchObject({
      setupSlack: 4000 + 10 - 650,
      holdSlack: 600 - 30 - 20,
    });
  });

  test("inputs have from the start of the cycle to the edge, as in simulation", () => {
    const report = analyzeTiming(circuit((io) => flipFlop("b", slow(flipFlop("a", slow(io.d, 950)), 300))));
    expect(report).toMatchObject({ minPeriod: 1999, minRegisterPeriod: 450 });
  });

  test("pulse widths set the legal range, and can set the period", () => {
    const report = analyzeTiming(
      twoFlipFlops(10, () => ({ minPulseWidth: 700 })),
      { period: "2ns" },
    );
    expect(report).toMatchObject({
      pulseWidthRange: { min: 700, max: 1300 },
      minPeriod: 1400,
      limitedBy: "the pulse width at b/CLK",
      worstWidthSlack: 300,
    });
  });

  test("the end of an asynchronous reset has recovery and removal checks", () => {
    const report = analyzeTiming(
      circuit((io) =>
        cell.flipFlop(currentClock(), io.d, { ...FLIP_FLOP, name: "b", clear: slow(flipFlop("a", io.d), 300) }),
      ),
      { period: "1ns" },
    );
    expect(endpoint(report, "b/CLEAR")).toMatchObject({
      kind: "asynchronous",
      setupSlack: 1000 - 400 - 50,
      holdSlack: 400 - 20,
    });
  });

  test("a memory has checks on its write port, and paths through its reads and from its writes", () => {
    const memory = circuit((io) => {
      const words = ram("words", 1, { depth: 2, initial: 0 });
      const address = slow(flipFlop("a", io.d), 300);
      words.write(address, io.d);
      return flipFlop("b", words.read(address));
    });
    const report = analyzeTiming(memory, { delays: "unit", period: "2ns" });
    expect(endpoint(report, "words/WA0[0]").setupSlack).toBe(2000 - 400 - 100);
    expect(endpoint(report, "b/D")).toMatchObject({ setupSlack: 2000 - 500 - 50, holdSlack: 100 - 20 });
  });

  test("a tied select leaves no path through the other input", () => {
    const tied = circuit((io) => {
      const a = flipFlop("a", io.d);
      return flipFlop("b", cell.mux(wireAt(0), slow(a, 5000), a, { delay: 10 }));
    });
    const wireAt = (value) => stored((name) => wire(name, 1), "tie", value);
    expect(analyzeTiming(tied).minRegisterPeriod).toBe(200);
  });
});

describe("latches", () => {
  const chain = (delays) =>
    circuit((io) =>
      delays.reduce(
        (value, delay, at) => openWhile(1 - (at % 2), `l${at + 1}`, slow(value, delay)),
        openWhile(0, "l0", io.d),
      ),
    );

  test("time is borrowed down a chain, and each stage is charged for the one before", () => {
    const report = analyzeTiming(chain([600, 500, 100]), { period: "1ns" });
    expect(["l1", "l2", "l3"].map((name) => endpoint(report, `${name}/D`))).toMatchObject([
      { borrow: 200, setupMargin: 250, setupSlack: 0 },
      { borrow: 300, setupMargin: 150, setupSlack: 0 },
      { borrow: 0, setupMargin: 450, setupSlack: 0 },
    ]);
    // The first two stages and the setup time must fit in three half cycles.
    expect(report.minPeriod).toBe(900);
    expect(report.criticalPath.steps.filter(({ borrow }) => borrow > 0).map(({ name }) => name)).toEqual([
      "l1/D",
      "l2/D",
    ]);
  });

  test("a latch's own clock gives nothing back to data that only passes through it", () => {
    const through = circuit((io) => {
      const clock = slow(currentClock(), [100, 200]);
      return flipFlop("b", slow(openWhile(0, "a", slow(io.d, 600), clock), 500), { clock });
    });
    expect(endpoint(analyzeTiming(through, { period: "4ns" }), "b/D").setupSlack).toBe(2000 + 100 - 1200 - 50);
  });

  test("the end of a reset goes through a latch that is open", () => {
    const released = circuit(
      (io) =>
        flipFlop(
          "b",
          slow(cell.latch(currentClock(), io.d, { ...LATCH, activeLow: true, clear: slow(io.clear, 300) }), 500),
        ),
      { clear: input(1) },
    );
    expect(endpoint(analyzeTiming(released, { period: "4ns" }), "b/D").setupSlack).toBe(2000 - 900 - 50);
  });

  test("skew and jitter are charged once for a whole chain", () => {
    expect(analyzeTiming(chain([600, 500, 100]), { jitter: 90 }).minPeriod).toBe(960);
    expect(analyzeTiming(chain([600, 500, 100]), { skew: 90 }).minPeriod).toBe(960);
  });

  const ring = (first, second) =>
    circuit((io) => {
      const back = wire("back", 1);
      const master = openWhile(0, "master", cell.xor(io.d, back, { delay: first }));
      back.assign(openWhile(1, "slave", slow(master, second)));
      return flipFlop("out", master);
    });

  test("a loop must fit in its cycle, however its halves are split, and skew costs it nothing", () => {
    for (const skew of [0, 40]) {
      const report = analyzeTiming(ring(300, 1500), { skew });
      expect(report).toMatchObject({
        minPeriod: 2000,
        limitedBy: expect.stringMatching(/^the loop through the latches (master, slave|slave, master)$/),
      });
    }
  });

  test("a loop that is 1 ps too slow fails, in analysis and in the end in simulation", () => {
    expect(analyzeTiming(ring(300, 1500), { period: 1999 }).violations).toMatchObject([
      { kind: "setup", name: "slave/D", margin: -1 },
    ]);
    const counts = [2000, 1999].map((period) => {
      const { sim, violations } = checked(ring(300, 1500), { period, delays: "generic" });
      sim.set({ d: 1 });
      sim.tick(1500);
      return violations.length;
    });
    expect(counts[0]).toBe(0);
    expect(counts[1]).toBeGreaterThan(0);
  });

  test("latches on one pulse race through unless it is narrow, and a slower clock makes that worse", () => {
    const pulsed = circuit((io) => openWhile(1, "b", slow(openWhile(1, "a", io.d), [400, 600])));
    const report = analyzeTiming(pulsed, { period: "2ns" });
    expect(report).toMatchObject({
      pulseWidthRange: { min: 120, max: 500 },
      maxPeriod: 1001,
      violations: [{ name: "b/D", margin: -500, isRace: true }],
    });
    expect(report.classical).toMatchObject({ gateDelay: { min: 50, max: 50 }, logicDelay: { min: 400, max: 600 } });
    expect(pulsed).toMeetTiming({ period: "2ns", pulseWidth: 500 });
  });

  test("phases that overlap by more than a stage's delay race", () => {
    const phases = circuit((io) => openWhile(1, "b", slow(openWhile(1, "a", io.d, io.one), 100), io.two), {
      one: clockInput({ phase: 10, duty: 30 }),
      two: clockInput({ phase: 50, duty: 30 }),
    });
    expect(analyzeTiming(phases, { period: "10ns" }).pulseWidthRange.max).toBe(6200);
  });

  test("a phase generator's gap is hold slack, and a pulse generator's delay is the pulse", () => {
    const generated = circuit((io) => {
      const { high, low } = phaseGenerator("phase", { gap: 3 });
      return openWhile(1, "b", openWhile(1, "a", io.d, low), high);
    });
    expect(endpoint(analyzeTiming(generated, { delays: "unit" }), "b/D").holdSlack).toBe(300 + 100);
    const pulsed = circuit((io) => {
      const pulse = cell.and(currentClock(), cell.not(currentClock(), { delay: 300 }), { delay: 20 });
      return openWhile(1, "b", slow(openWhile(1, "a", io.d, pulse), 700), pulse);
    });
    const report = analyzeTiming(pulsed, { period: "2ns" });
    expect(endpoint(report, "b/D")).toMatchObject({ holdSlack: 800 - 300, setupMargin: 2000 + 300 - 800 - 50 });
    expect(report.worstWidthSlack).toBe(300 - 120);
  });
});

describe("clocks", () => {
  test("two clocks are checked at their closest edges", () => {
    const crossing = circuit(
      (io) => flipFlop("b", slow(flipFlop("a", io.d, { clock: io.fast }), 200), { clock: io.slow }),
      {
        fast: clockInput({ period: "4ns", phase: 0 }),
        slow: clockInput({ period: "6ns", phase: 0 }),
      },
    );
    expect(endpoint(analyzeTiming(crossing), "b/D")).toMatchObject({ setupSlack: 2000 - 350, holdSlack: 280 });
    expect(analyzeTiming(crossing, { period: "2ns" }).clocks.map(({ period }) => period)).toEqual([2000, 3000]);
  });

  test("edges of two clocks that should coincide do, whatever the period", () => {
    const ports = { one: clockInput({ phase: 0 }), two: clockInput() };
    const crossing = circuit(
      (io) => flipFlop("b", flipFlop("a", io.d, { clock: io.one, edge: "falling" }), { clock: io.two }),
      ports,
    );
    for (const period of [1000, 1001])
      expect(endpoint(analyzeTiming(crossing, { period }), "b/D").setupSlack).toBe(period - 150);
  });

  const divided = (divide) =>
    circuit((io) => {
      const clock = divide(io);
      return flipFlop("b", slow(flipFlop("a", io.d, { clock }), 3850), { clock });
    });
  const counter = (width, next) => {
    const count = register("count", width, { reset: 0, delay: 100 });
    count.assign(next(count));
    return count;
  };

  test.each([
    [2, () => counter(1, (count) => count.not())],
    [8, () => counter(3, (count) => count.add(1)).msb()],
    [5, () => counter(3, (count) => mux(count.eq(4), 0, count.add(1))).msb()],
    [
      4,
      () => {
        const second = register("second", 1, { initial: 0, clock: counter(1, (count) => count.not()) });
        second.assign(second.not());
        return second;
      },
    ],
  ])("a clock divided by %d is found, with its latency", (factor, divide) => {
    const report = analyzeTiming(divided(divide), { period: "3ns" });
    expect(report.clocks.at(-1)).toMatchObject({
      period: 3000 * factor,
      latency: { min: expect.toSatisfy((time) => time >= 100) },
    });
    expect(endpoint(report, "b/D").setupSlack).toBe(3000 * factor - 4000);
    expect(report.warnings).toEqual([]);
  });

  test("data that changes with a divided clock is warned of, since delays decide which value is taken", () => {
    const behind = circuit((io) =>
      flipFlop("b", slow(flipFlop("a", io.d), 500), { clock: counter(1, (count) => count.not()) }),
    );
    expect(analyzeTiming(behind)).toMatchObject({
      passed: true,
      warnings: [expect.stringContaining("takes data that changes with it, at b/D")],
    });
  });

  test("a clock from any other register is taken to change in any cycle, with a warning", () => {
    const report = analyzeTiming(
      divided((io) => flipFlop("strobe", io.d)),
      { period: "5ns" },
    );
    expect(endpoint(report, "b/D").setupSlack).toBe(1000);
    expect(report.warnings).toEqual([expect.stringContaining("strobe, which is no plain divider")]);
  });

  test("a bare AND that gates the clock from a register is a race, and clockGate is not", () => {
    const gated = (gate) => circuit((io) => flipFlop("b", io.d, { clock: gate(flipFlop("a", io.d)) }));
    const bare = analyzeTiming(gated((enable) => cell.and(currentClock(), enable, { name: "gated" })));
    expect(bare.violations).toMatchObject([{ kind: "hold", name: "gated/A1", margin: 100 - 5000, isRace: true }]);
    expect(gated((enable) => clockGate("gated", enable))).toMeetTiming();
  });

  test("a latch that a stopped clock leaves open is warned of", () => {
    const warnings = (level) =>
      analyzeTiming(circuit((io) => openWhile(level, "held", flipFlop("a", io.d), clockGate("gated", io.d)))).warnings;
    expect([warnings(1), warnings(0)]).toEqual([
      [],
      [expect.stringContaining("leaves latches open while it is stopped, at held/D")],
    ]);
  });

  test("skew may be given by instance", () => {
    const Stage = defineModule("Stage", { d: input(2), q: output(2) }, (io) =>
      io.q.assign(stored((name, _, options) => register(name, 2, options), "r", io.d, FLIP_FLOP)),
    );
    const two = circuit((io) =>
      instance("late", Stage, { d: instance("early", Stage, { d: concat(io.d, io.d) }).q }).q.any(),
    );
    expect(endpoint(analyzeTiming(two, { skew: { late: 60, "late.r[1]": 10 } }), "late.r[0]/D").holdSlack).toBe(20);
    expect(endpoint(analyzeTiming(two, { skew: { late: 60, "late.r[1]": 10 } }), "late.r[1]/D").holdSlack).toBe(70);
  });
});

describe("what cannot be checked", () => {
  test("a register that no clock reaches fails a design whose others are fine", () => {
    const report = analyzeTiming(
      circuit((io) => flipFlop("b", flipFlop("a", io.d), { clock: io.strobe }), { strobe: input(1) }),
    );
    expect(report).toMatchObject({ passed: false, violations: [{ kind: "unclocked", name: "b/D" }] });
    expect(report.unconstrained.map(({ name }) => name)).toEqual(["b/D", "q"]);
  });

  test("a loop of gates is listed, and fails the matcher unless it is allowed", () => {
    const looped = circuit(
      (io) => {
        const held = feedback("held", 1);
        held.assign(cell.nor(io.d, cell.nor(held, io.set)));
        return flipFlop("b", held);
      },
      { set: input(1) },
    );
    expect(() => expect(looped).toMeetTiming()).toThrow("held is unconstrained: a loop of gates closes there");
    expect(looped).toMeetTiming({ allowUnconstrained: true });
  });

  test("logic without a clock is timed from its inputs to its outputs", () => {
    expect(analyzeTiming(circuit((io) => slow(io.d, 730)))).toMatchObject({
      minPeriod: 730,
      maxSkew: null,
      clocks: [],
    });
  });
});

test("the matcher shows the violation, the minimum period and the path", () => {
  expect(twoFlipFlops(900)).not.toMeetTiming({ period: 1049 });
  expect(() => expect(twoFlipFlops(900)).toMeetTiming({ period: "1ns" })).toThrow(
    /minimum period is 1050 ps\n.*setup at b\/D is missed by 50 ps[^]*1000 ps {2}\w+ {2}buf\$0/,
  );
  expect(() => expect(twoFlipFlops(900)).not.toMeetTiming()).toThrow("was expected not to");
});

test("bimode matches its model at its minimum period, in both corners", () => {
  const sizes = { indexBits: 3 };
  const { minPeriod: period } = analyzeTiming(bimode.circuit(sizes));
  for (const corner of ["min", "max"])
    expect(bimode.circuit(sizes)).toMatchModel(bimode.model(sizes), {
      delays: "generic",
      corner,
      period,
      stimulus: bimode.stimulus(sizes),
      cycles: 500,
    });
});

test.each([
  [{ perod: "1ns" }, 'Did you mean "period"?'],
  [{ period: "1" }, "is not a time"],
  [{ duty: 100 }, "cannot be high for 100%"],
  [{ duty: "half" }, "is a percentage"],
  [{ duty: 30, pulseWidth: 5 }, "duty or pulseWidth, not both"],
  [{ period: "1ns", pulseWidth: "1ns" }, "cannot be high for 1 ns of 1 ns"],
  [{ bounds: "earle" }, 'Use "cotten"'],
  [{ skew: -1 }, "is not a time"],
  [{ skew: null }, "is not a time"],
  [{ clocks: { clock: {} } }, 'no clock "clock"'],
])("the options %j are refused", (options, message) => {
  expect(
    errorFrom(() =>
      analyzeTiming(
        circuit((io) => flipFlop("a", io.d), { clk: clockInput(), rst: resetInput() }),
        options,
      ),
    ).message,
  ).toContain(message);
});
