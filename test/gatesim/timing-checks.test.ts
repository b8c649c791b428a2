import { join } from "node:path";
import { cell, clockInput, currentClock, defineModule, input, latch, output, ram, register, simulate } from "latchwork";
import { describe, expect, test } from "vitest";
import { errorFrom, scratch, scratchFile, sourceLine } from "../support/helpers.js";
import { checked, mapped, TWO_STAGES, TWO_STAGES_SDF } from "../support/timing.js";
import { parseVcd } from "../support/vcd.js";

const one = (make, ports = {}) =>
  defineModule("One", { d: input(1), q: output(1), ...ports }, (io) => io.q.assign(make(io)));
const flipFlop = (timing) =>
  one((io) => cell.flipFlop(currentClock(), io.d, { name: "r", initial: 0, delay: 100, ...timing }));

/** What is stored, and what is reported, when the data rises at `time`. The clock rises at 1000 and falls at 2000. */
function outcome(circuit, time, readAt = 1500) {
  const { sim, violations, at } = checked(circuit, { period: 2000 });
  at(time, { d: 1 });
  at(readAt);
  return [sim.bits("q"), ...violations.map(({ kind, margin }) => `${kind} ${margin}`)].join(" ");
}

test.each([
  [
    { setup: 50, hold: 20 },
    { 950: "1", 951: "x setup -1", 999: "x setup -49", 1000: "x hold -20", 1019: "x hold -1", 1020: "0" },
  ],
  [
    { setup: 50, hold: -20 },
    { 950: "1", 951: "x setup -1", 979: "x setup -29", 980: "0", 1000: "0" },
  ],
  [
    { setup: -30, hold: 80 },
    { 1000: "1", 1030: "1", 1031: "x hold -49", 1079: "x hold -1", 1080: "0" },
  ],
])("a flip-flop with %j", (timing, outcomes) => {
  expect(
    Object.fromEntries(Object.keys(outcomes).map((time) => [time, outcome(flipFlop(timing), Number(time))])),
  ).toEqual(outcomes);
});

test("a negative setup time does not change the delay from the clock", () => {
  const { sim, at } = checked(flipFlop({ setup: -30, hold: 80 }), { period: 2000 });
  at(500, { d: 1 });
  expect(sim.waitFor("q", 1, { step: "event" })).toBe(600);
});

test("a latch is checked as it closes, and passes data in its own delay whatever its hold time", () => {
  const circuit = one((io) => cell.latch(currentClock(), io.d, { initial: 0, delay: 100, setup: 50, hold: -10 }));
  expect([1500, 1950, 1951, 1989, 1990].map((time) => outcome(circuit, time, 2500))).toEqual([
    "1",
    "1",
    "x setup -1",
    "x setup -39",
    "0",
  ]);
  expect([1599, 1600].map((time) => outcome(circuit, 1500, time))).toEqual(["0", "1"]);
});

test("a violation is thrown with its time, cell, margin and line, and the next good edge clears the X", () => {
  const sim = simulate(flipFlop({ setup: 50 }), { period: 2000 });
  sim.advance(970);
  sim.set({ d: 1 });
  const error = errorFrom(() => sim.advance(1000));
  expect(error.message).toContain(
    "setup violation at 1 ns: r/D changed 30 ps before the clock's edge, and the limit is 50 ps before (margin -20 ps)",
  );
  expect(sourceLine(error.location)).toContain("cell.flipFlop(");
  expect(sim.bits("q")).toBe("x");
  sim.tick();
  expect(sim.bits("q")).toBe("1");
});

test("a short pulse spoils the state", () => {
  const widths = [299, 300].map((pulseWidth) => {
    const { sim, violations } = checked(flipFlop({ minPulseWidth: 300 }), { period: 2000, pulseWidth });
    sim.tick();
    return [sim.bits("q"), ...violations.map(({ kind, name, time, margin }) => `${kind} ${name} ${time} ${margin}`)];
  });
  expect(widths).toEqual([["x", "width r/CLK 1299 -1"], ["0"]]);
});

test("the end of a clear is checked, but only if the edge would have stored a 1", () => {
  const circuit = one(
    (io) => cell.flipFlop(currentClock(), io.d, { clear: io.clear, delay: 100, setup: 50, hold: 20 }),
    { clear: input(1) },
  );
  const released = (time, d) => {
    const { sim, violations, at } = checked(circuit, { period: 2000 });
    at(0, { clear: 1, d });
    at(time, { clear: 0 });
    at(1500);
    return [sim.bits("q"), ...violations.map(({ kind }) => kind)].join(" ");
  };
  expect([950, 960, 1010, 1020].map((time) => released(time, 1))).toEqual(["1", "x recovery", "x removal", "0"]);
  expect(released(960, 0)).toBe("0");
});

test("a memory loses the words that a doubtful write could have reached, and nothing while it is not enabled", () => {
  const circuit = defineModule(
    "Store",
    { clk: clockInput(), at: input(2), d: input(2), write: input(1), q: output(2) },
    (io) => {
      const words = ram("words", 2, { depth: 4, initial: 0 });
      words.write(io.at, io.d, { enable: io.write });
      io.q.assign(words.read(io.at));
    },
  );
  const after = (write, late) => {
    const { sim, violations, at } = checked(circuit, { period: 2000, delays: "unit" });
    at(0, { write, d: 2 });
    at(950, late);
    at(1200, { write: 0 });
    const words = [0, 1, 2, 3].map((address) => (sim.set({ at: address }), sim.advance(100), sim.bits("q")));
    return [...words, ...violations.map(({ name }) => name)].join(" ");
  };
  expect(after(1, { at: 1 })).toBe("xx xx 00 00 words/WA0[0]");
  expect(after(1, { d: 3 })).toBe("1x 00 00 00 words/WD0[0]");
  expect(after(0, { at: 1, d: 1 })).toBe("00 00 00 00");
});

test("nothing is checked during a reset", () => {
  const circuit = one((io) => {
    const value = register("value", 1, { reset: 1, setup: 600 });
    value.assign(io.d);
    return value;
  });
  const { sim, violations } = checked(circuit, { period: 1000 });
  sim.reset();
  expect([sim.bits("q"), violations.length]).toEqual(["1", 0]);
});

test("data that comes with a clock port's edge is too late for it", () => {
  const circuit = one((io) => {
    const held = latch("held", 1, { enable: currentClock(), initial: 0, delay: 10 });
    held.assign(cell.buf(io.d, { delay: 500 }));
    return held;
  });
  expect([1499, 1500].map((time) => outcome(circuit, time, 2500))).toEqual(["1", "0"]);
});

test("so is the end of a reset", () => {
  const circuit = one((io) =>
    cell.flipFlop(currentClock(), io.d.or(1), { clear: cell.not(io.d, { delay: 500 }), delay: 10 }),
  );
  expect([499, 500].map((time) => outcome(circuit, time))).toEqual(["1", "0"]);
});

test("transport gates pass the pulses that inertial ones swallow", () => {
  const pulses = (transport) => {
    const { sim, at } = checked(
      one((io) => cell.buf(io.d, { delay: 100 })),
      { transport },
    );
    at(10, { d: 1 });
    at(40, { d: 0 });
    return [109, 110, 139, 140].map((time) => (at(time), sim.bits("q"))).join("");
  };
  expect([pulses(true), pulses(false)]).toEqual(["0110", "0000"]);
});

describe("jitter", () => {
  function edges(options, step = (sim) => sim.tick(200)) {
    const vcd = join(scratch(), "clock.vcd");
    const sim = simulate(flipFlop({}), { period: 1000, jitter: 30, vcd, ...options });
    step(sim);
    sim.close();
    return parseVcd(vcd)
      .variables["One.clk"].slice(1, 399)
      .map(([time]) => time);
  }

  test("moves each edge by up to its size, without drift", () => {
    const lateness = edges({}).map((time, edge) => time - 500 * (edge + 1));
    expect([Math.min(...lateness), Math.max(...lateness), new Set(lateness).size]).toEqual([0, 30, 31]);
  });

  test("follows the seed, however the test steps", () => {
    expect(edges({ seed: 5 }, (sim) => Array.from({ length: 600 }, () => sim.advance(337)))).toEqual(
      edges({ seed: 5 }),
    );
    expect(edges({ seed: 6 })).not.toEqual(edges({ seed: 5 }));
  });

  test("is refused where it means nothing", () => {
    expect(errorFrom(() => edges({ jitter: 500 })).message).toContain("would swallow the pulses");
    expect(errorFrom(() => edges({ engine: "compiled" })).message).toContain("cannot use jitter");
  });
});

describe("a library's cells", () => {
  test("take the delay of the pin that changed", () => {
    const { sim, at } = checked(
      mapped("module top(input a, input b, output y); NAND g(.A(a), .B(b), .Y(y)); endmodule"),
      { delays: "library" },
    );
    const delays = [
      [{ b: 1 }, { a: 1 }, 0],
      [{}, { b: 0 }, 1],
      [{}, { b: 1 }, 0],
      [{}, { a: 0 }, 1],
    ].map(([before, change, value]) => {
      at(sim.time + 1000, before);
      at(sim.time + 1000, change);
      return sim.waitFor("y", value);
    });
    expect(delays).toEqual([40, 90, 80, 50]);
  });

  const stages = (options, time, value) => {
    const { sim, violations, at } = checked(mapped(TWO_STAGES, options), { period: 2000, delays: "library", init: 0 });
    at(0, { rn: 1, a: 1 - value });
    at(2000 + time, { a: value });
    at(3500);
    return [sim.bits("q"), ...violations.map(({ kind, name, margin }) => `${kind} ${name} ${margin}`)].join(" ");
  };

  test("are checked with a limit for each edge, negative ones included", () => {
    expect([950, 951, 980].map((time) => stages({}, time, 1))).toEqual(["1", "x setup first/D -1", "0"]);
    expect([930, 931, 1009, 1010].map((time) => stages({}, time, 0))).toEqual([
      "0",
      expect.stringMatching(/^x \w+ first\/D/),
      "x hold first/D -1",
      "1",
    ]);
  });

  test("take an SDF file's checks, which make it the default delay model", () => {
    const sdf = scratchFile("top.sdf", TWO_STAGES_SDF);
    expect([910, 911, 990].map((time) => stages({ sdf }, time, 1))).toEqual(["1", "x setup first/D -1", "0"]);
    expect(simulate(mapped(TWO_STAGES, { sdf }), { init: 0 }).engine).toBe("event");
  });
});
