// Kinds of fault that users of other tools have reported, each with its right result.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ESLint } from "eslint";
import {
  analyzeTiming,
  assertThat,
  cell,
  channel,
  compareWithModel,
  concat,
  currentClock,
  defineModule,
  elaborate,
  feedback,
  input,
  instance,
  latch,
  mux,
  output,
  register,
  saveNetlist,
  signed,
  simulate,
  when,
  wire,
} from "latchwork";
import lintConfig from "latchwork/eslint";
import "latchwork/vitest";
import { describe, expect, test, vi } from "vitest";
import { Counter } from "../examples/counter.js";
import { writeVerilog } from "../src/formats/verilog/write.js";
import { netPath } from "../src/netlist/names.js";
import { inLine, passOn } from "./support/handshakes.js";
import { elaborationError, ENGINES, errorFrom, ROOT, scratch, scratchFile } from "./support/helpers.js";
import { checked, endpoint, mapped, TWO_STAGES, withSdc } from "./support/timing.js";
import { userProject } from "./support/project.js";
import { parseVcd } from "./support/vcd.js";

const SETTINGS = [{ engine: "compiled" }, { engine: "event" }, { engine: "event", delays: "unit" }];
const twoBytes = { a: input(8), b: input(8), y: output(8) };

test("1: a 9-bit sum does not fit 8 bits silently", () => {
  const { message, line } = elaborationError(twoBytes, (io) => io.y.assign(io.a.addWide(io.b)));
  expect(message).toMatch(/"y" needs 8 bits, but was given a value \(9 bits\)\n.*truncate\(8\)/);
  expect(line).toContain("addWide");
});

test("2: unsigned 1 minus 2 is -1 when widened and 255 when wrapped, and mixed operands need a cast", () => {
  const module = defineModule("Subtract", { ...twoBytes, exact: output(signed(9)) }, (io) => {
    io.exact.assign(io.a.subWide(io.b));
    io.y.assign(io.a.sub(io.b));
  });
  const sim = simulate(module);
  sim.set({ a: 1, b: 2 });
  expect([sim.get("exact"), sim.get("y")]).toEqual([-1n, 255n]);
  expect(elaborationError(twoBytes, (io) => io.a.sub(io.b.asSigned())).message).toMatch(
    /8 signed bits.*\n.*asUnsigned/,
  );
});

describe("3: JavaScript's own conditions and operators", () => {
  test("the lint configuration flags exactly the uses on signals", async () => {
    const source = `import { type Bit, type UInt } from "latchwork";
      export function f<V extends UInt>(sel: Bit, a: UInt<8>, b: V, flag: boolean, maybe?: Bit): void {
        if (sel) a.assign(0); // bad
        const same = a === b; // bad
        const chosen = sel ? a : b; // bad
        const both = sel && a; // bad
        const neither = !b; // bad
        if (flag && sel) a.assign(0); // bad
        a.add(1); // bad
        a.add(1).named("next");
        Promise.resolve(); // unawaited
        while (a.eq(1)) break; // bad
        if (flag || a.width === 8 || maybe === undefined) a.assign(0);
        if (maybe) maybe.assign(0);
        const either = maybe ?? sel;
      }`;
    const cwd = userProject({ "design.ts": source });
    const overrideConfig = [...lintConfig, { languageOptions: { parserOptions: { tsconfigRootDir: cwd } } }];
    const [{ messages }] = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles("design.ts");
    const rules = { bad: "latchwork/no-host-logic", unawaited: "@typescript-eslint/no-floating-promises" };
    const bad = source
      .split("\n")
      .flatMap((line, index) => (rules[line.split("// ")[1]] ? [[index + 1, rules[line.split("// ")[1]]]] : []));
    expect(messages.map(({ line, ruleId }) => [line, ruleId])).toEqual(bad);
  });

  test("an input swallowed by `if` is reported as unread", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    simulate(
      defineModule("HostIf", { sel: input(1), a: input(1), y: output(1) }, (io) =>
        io.y.assign(io.sel ? io.a : io.a.not()),
      ),
    );
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/pitfalls\.test\.ts:\d+: input "sel" of HostIf is never read/)],
    ]);
    warn.mockRestore();
  });

  test("coercions throw, and so does a boolean in place of a signal", () => {
    for (const body of [(io) => io.a + io.b, (io) => io.a == 1, (io) => io.a < io.b, (io) => `${io.a}`]) {
      expect(elaborationError(twoBytes, body).message).toMatch(/"a" \(8 bits\) is a signal.*\n.*a\.add\(b\)/);
    }
    expect(elaborationError(twoBytes, (io) => when(io.a === io.b, () => {})).message).toMatch(
      /not false\n.*a\.eq\(b\)/,
    );
  });
});

test.each([31, 32, 33, 53, 54, 64, 65])("4: all ones shift exactly at width %i", (width) => {
  const module = defineModule(
    "Shift",
    { a: input(width), n: input(7), left: output(width), right: output(width) },
    (io) => {
      io.left.assign(io.a.shl(io.n));
      io.right.assign(io.a.shr(io.n));
    },
  );
  const ones = 2n ** BigInt(width) - 1n;
  for (const engine of ENGINES) {
    const sim = simulate(module, { engine });
    for (const n of [0n, 1n, 31n, 32n, 33n, 53n, 63n, 64n, 65n]) {
      sim.set({ a: ones, n });
      expect([sim.get("left"), sim.get("right")]).toEqual([(ones << n) & ones, ones >> n]);
    }
    expect(() => sim.set({ a: 2 ** 53 })).toThrow(/too large to be exact.*\n.*bigint/);
  }
});

test("5: a gate added to one module renames nothing in another", () => {
  const namesInB = (extraGate) => {
    const A = defineModule("A", twoBytes, (io) => io.y.assign(extraGate ? io.a.and(io.b).not() : io.a.and(io.b)));
    const B = defineModule("B", twoBytes, (io) => io.y.assign(io.a.add(io.b)));
    const netlist = elaborate(
      defineModule("Top", twoBytes, (io) =>
        io.y.assign(instance("second", B, { a: instance("first", A, { a: io.a, b: io.b }).y, b: io.b }).y),
      ),
    );
    const names = Array.from(netlist.cells.outputs, (net) => netPath(netlist, net)).filter((name) =>
      name.startsWith("second."),
    );
    return { names, verilog: [...writeVerilog(netlist)].find((text) => text.includes("module B")) };
  };
  expect(namesInB(true)).toEqual(namesInB(false));
  expect(namesInB(true).names).toEqual(expect.arrayContaining(["second.xor$1", "second.and$0", "second.y[7]"]));
});

test("6: awkward port names are escaped or refused, never changed", () => {
  const withPorts = (from, to) =>
    elaborate(defineModule("Names", { [from]: input(1), [to]: output(1) }, (io) => io[to].assign(io[from])));
  expect([...writeVerilog(withPorts("dist", "end"))].join("")).toMatch(/input \\dist ,\s+output \\end \s/);
  expect(() => saveNetlist(withPorts("a b", "y"), join(scratch(), "x.v"))).toThrow(
    /pitfalls\.test\.ts:\d+: Verilog cannot name a port "a b"/,
  );
});

describe("7: loops", () => {
  test("a = not(a) is refused with its path and lines", () => {
    const { message } = elaborationError({}, () => {
      const a = wire("a", 1);
      a.assign(a.not());
    });
    expect(message).toMatch(/combinational loop through:\n +a \(not at test.pitfalls\.test\.ts:\d+\)\n.*feedback\(\)/);
  });

  test("a chain inside one bus is no loop", () => {
    const module = defineModule("Chain", { a: input(1), y: output(3) }, (io) =>
      io.y.assign(concat(io.y.slice(1, 0).not(), io.a)),
    );
    expect(module).toMatchModel(
      () =>
        ({ a }) => ({ y: a ? 0b101 : 0b010 }),
      { stimulus: "exhaustive" },
    );
  });

  test.each(["zero", "unit"])("declared feedback that oscillates names its nets (%s delays)", (delays) => {
    const module = defineModule("Ring", { run: input(1), calm: output(1) }, (io) => {
      const ring = feedback("ring", 1);
      ring.assign(io.run.and(ring.not().named("inverse")));
      io.calm.assign(io.run.not());
    });
    const sim = simulate(module, { delays });
    expect(() => (sim.set({ run: 1 }), sim.settle())).toThrow(/still oscillating at .*: inverse, ring\n/);
  });

  test.each(ENGINES)("so does a latch that feeds itself, on the %s engine", (engine) => {
    const module = defineModule("Racer", { open: input(1) }, (io) => {
      const racer = latch("racer", 1, { enable: io.open, initial: 0 });
      racer.assign(racer.not());
    });
    expect(() => simulate(module, { engine }).set({ open: 1 })).toThrow(/still oscillating at 0 ps: .*racer/);
  });
});

describe("8: depth and sharing", () => {
  test("a chain of 100,000 gates elaborates, runs and exports", () => {
    const netlist = elaborate(
      defineModule("Deep", { a: input(1), b: input(1), y: output(1) }, (io) => {
        let value = io.a;
        for (let gate = 0; gate < 100_000; gate++) value = value.or(io.b);
        io.y.assign(value);
      }),
    );
    expect(netlist.cellCount).toBe(100_000);
    for (const engine of ENGINES)
      expect(netlist).toMatchModel(
        () =>
          ({ a, b }) => ({ y: a | b }),
        { engine, stimulus: "exhaustive" },
      );
    expect([...writeVerilog(netlist)].join("").match(/^ {2}or \(/gm)).toHaveLength(100_000);
  });

  test("64 rounds of x = f(x, x) make 64 rounds of gates", () => {
    const module = defineModule("Shared", { a: input(7), y: output(7) }, (io) => {
      let x = io.a;
      for (let round = 0; round < 64; round++) x = x.xor(x.rotate(1));
      io.y.assign(x);
    });
    const step = (x) => x ^ (((x << 1n) | (x >> 6n)) & 127n);
    expect(elaborate(module).cellCount).toBe(64 * 7);
    for (const engine of ENGINES)
      expect(module).toMatchModel(
        () =>
          ({ a }) => ({ y: Array.from({ length: 64 }).reduce(step, a) }),
        { engine, stimulus: "exhaustive" },
      );
  });
});

test("9: twenty-three tests of one ALU elaborate and compile once, and each starts afresh", () => {
  const body = vi.fn((io) => {
    const total = register("total", 8, { reset: 0, initial: 0 });
    total.assign(total.add(io.a.xor(io.b)));
    io.y.assign(total);
  });
  const Alu = defineModule("Alu", twoBytes, body);
  const compile = vi.spyOn(WebAssembly, "Module");
  const compilations = Array.from({ length: 23 }, (_, a) => {
    const sim = simulate(Alu);
    sim.set({ a });
    sim.tick(2);
    expect(sim.get("y")).toBe(BigInt(2 * a));
    return compile.mock.calls.length;
  });
  compile.mockRestore();
  expect(body).toHaveBeenCalledTimes(1);
  expect(compilations[0]).toBeGreaterThan(0);
  expect(compilations[22]).toBe(compilations[0]);
});

const Flop = (options) =>
  defineModule("Flop", { d: input(1), other: input(1), q: output(1), inverse: output(1) }, (io) => {
    const stored = register("stored", 1, options);
    stored.assign(io.d);
    io.q.assign(stored);
    io.inverse.assign(io.other.not());
  });

test.each(SETTINGS)("10: a value set before a tick is captured in any task order (%o)", async (settings) => {
  for (const pauses of [
    [0, 3],
    [3, 0],
  ]) {
    const sim = simulate(Flop({ initial: 0 }), settings);
    const task = async (inputs, pause) => {
      for (let turn = 0; turn < pause; turn++) await null;
      sim.set(inputs);
    };
    await Promise.all([task({ d: 1 }, pauses[0]), task({ other: 1 }, pauses[1])]);
    sim.tick();
    expect(sim.get("q")).toBe(1n);
  }
});

test.each(ENGINES)("10: every value read is in the waveform, on the %s engine", (engine) => {
  const vcd = join(scratch(), "reads.vcd");
  const sim = simulate(Flop({ initial: 0 }), { engine, vcd });
  const reads = [1, 0, 1].map((other) => (sim.set({ other }), sim.bits("inverse")));
  sim.close();
  expect(reads).toEqual(["0", "1", "0"]);
  expect(parseVcd(vcd).variables["Flop.inverse"].map(([, value]) => value)).toEqual(reads);
});

test.each(SETTINGS)("11: a halved clock counts 4 in 8 edges, and a gated clock takes old data (%o)", (settings) => {
  const module = defineModule("Derived", { open: input(1) }, (io) => {
    const half = register("half", 1, { reset: 0 });
    half.assign(half.not());
    const slow = register("slow", 4, { clock: half, reset: 0, resetKind: "async" });
    slow.assign(slow.add(1));
    const { count } = instance("fast", Counter(4), { enable: 1 });
    register("gated", 4, { clock: currentClock().and(io.open), initial: 0 }).assign(count);
  });
  const sim = simulate(module, settings);
  sim.reset();
  sim.set({ open: 1 });
  sim.tick(8);
  expect(["slow", "fast.count", "gated"].map((name) => sim.probe(name))).toEqual([4n, 8n, 7n]);
});

test("12: X goes no further than it must", () => {
  for (const resetKind of ["sync", "async"]) {
    const sim = simulate(Flop({ reset: 0, resetKind }), { engine: "event" });
    sim.set({ rst: 1, d: "x" });
    sim.tick();
    expect(sim.bits("q")).toBe("0");
  }
  const module = defineModule("Unknowns", { x: input(1), a: input(1), b: input(1), y: output(2) }, (io) => {
    io.y.assign(concat(io.a.and(io.x), mux(io.x, io.a, io.b)));
  });
  const sim = simulate(module, { engine: "event" });
  const seen = [
    [0, 0],
    [1, 1],
    [0, 1],
  ].map(([a, b]) => (sim.set({ x: "x", a, b }), sim.bits("y")));
  expect(seen).toEqual(["00", "x1", "0x"]);
});

describe("13: X is never taken for a number", () => {
  const namesIt = /register "stored" \(test.pitfalls\.test\.ts:\d+\)/;

  test("reading a register that has no reset, or has not been reset, fails and names it", () => {
    for (const options of [{}, { reset: 0 }]) expect(() => simulate(Flop(options)).get("q")).toThrow(namesIt);
  });

  test("so does a model that expects 0", () => {
    const module = defineModule("Unreset", { q: output(4) }, (io) => {
      const stored = register("stored", 4);
      stored.assign(stored.add(1));
      io.q.assign(stored);
    });
    const { message } = errorFrom(() =>
      expect(module).toMatchModel(() => () => ({ q: 0 }), { vcd: join(scratch(), "x.vcd") }),
    );
    expect(message).toMatch(/"q" is 0bxxxx, but the model gives 0/);
    expect(message).toMatch(namesIt);
  });

  test("a false assertion with an unknown enable fails", () => {
    const module = defineModule("Doubtful", { ok: input(1) }, (io) => {
      const enable = register("enable", 1);
      enable.assign(enable.not());
      when(enable, () => assertThat(io.ok));
    });
    const sim = simulate(module);
    sim.reset();
    expect(() => sim.tick()).toThrow(/assertion .* was unknown/);
  });
});

test("14: a gate swallows a pulse shorter than its delay and reports a hazard; a delay line passes it", () => {
  const module = defineModule("Pulse", { a: input(1) }, (io) => {
    cell.buf(io.a, { name: "gate", delay: "12ns" });
    cell.delayLine(io.a, "12ns", { name: "line" });
  });
  const vcd = join(scratch(), "pulse.vcd");
  const sim = simulate(module, { vcd });
  sim.advance("1ns");
  sim.set({ a: 1 });
  sim.advance("5ns");
  sim.set({ a: 0 });
  sim.settle();
  sim.close();
  const { variables } = parseVcd(vcd);
  expect(variables["Pulse.gate"]).toEqual([[0, "0"]]);
  expect(variables["Pulse.line"]).toEqual([
    [0, "0"],
    [13_000, "1"],
    [18_000, "0"],
  ]);
  expect(sim.hazards).toMatchObject([{ kind: "hazard", name: "gate", time: 6000 }]);
});

test.each(ENGINES)("15: a million cycles at 1 MHz take exactly one second on the %s engine", (engine) => {
  const sim = simulate(Counter(2), { engine, period: "1us", init: 0 });
  sim.set({ enable: 1 });
  sim.tick(1_000_000);
  expect([sim.time, sim.get("count")]).toEqual([1e12, 0n]);
  expect(() => sim.advance("9007s")).toThrow(/exact only up to/);
});

test.each(["throw new Error('failed')", "process.exit(1)"])(
  "16: odd names stay distinct, and the dump is closed after %s",
  (ending) => {
    const vcd = join(scratch(), "odd.vcd");
    const script = `import { defineModule, input, simulate } from "latchwork";
    const names = ["a:b", "mem[0]", "my fsm", "a_b", "$end"];
    const sim = simulate(defineModule("Odd", { a: input(1) }, (io) => names.forEach((name) => io.a.not().named(name))), { vcd: ${JSON.stringify(vcd)} });
    sim.tick();
    sim.set({ a: 1 });
    ${ending};`;
    expect(spawnSync(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT }).status).toBe(1);
    const { variables, endTime } = parseVcd(vcd);
    expect(Object.keys(variables)).toEqual(
      ["a", "a_b_2", "mem_0_", "my_fsm", "a_b", "_end"].map((name) => `Odd.${name}`),
    );
    expect(variables["Odd.my_fsm"]).toEqual([
      [0, "1"],
      [10_000, "0"],
    ]);
    expect(endTime).toBeGreaterThan(10_000);
  },
);

describe("17: borrowing does not hide the margin", () => {
  // The latch is open from 5 to 10 ns. What it passes goes on to a flip-flop whose edge is at 15.
  const arrivingAt = (delay) =>
    analyzeTiming(
      defineModule("Borrow", { d: input(1), q: output(1) }, (io) => {
        const held = cell.latch(currentClock(), cell.buf(io.d, { delay }), { name: "held", setup: "0.5ns", delay: 0 });
        io.q.assign(cell.flipFlop(currentClock(), cell.buf(held, { delay: "3ns" }), { name: "next", setup: "1ns" }));
      }),
      { period: "10ns" },
    );

  test("data at 7 ns passes, borrows 2 and has 2.5 left, and the next stage is charged", () => {
    expect(arrivingAt("7ns")).toMatchObject({ passed: true, worstSetupMargin: 2500 });
    expect(endpoint(arrivingAt("7ns"), "held/D")).toMatchObject({ borrow: 2000, setupMargin: 2500 });
    expect(["4ns", "7ns"].map((delay) => endpoint(arrivingAt(delay), "next/D").setupSlack)).toEqual([6000, 4000]);
  });

  test("data at 9.7 ns fails by 0.2", () => {
    expect(arrivingAt("9.7ns")).toMatchObject({ passed: false, violations: [{ name: "held/D", margin: -200 }] });
  });
});

describe("18: a negative hold time is not clamped", () => {
  const own = () =>
    defineModule("Own", { a: input(1), q: output(1) }, (io) =>
      io.q.assign(cell.flipFlop(currentClock(), io.a, { setup: "50ps", hold: "-20ps", initial: 0 })),
    );
  const fromSdf = () =>
    mapped("module top(input clk, input a, output q); DFF f(clk, a, 1'b1, q); endmodule", {
      sdf: scratchFile(
        "top.sdf",
        '(DELAYFILE (TIMESCALE 1ps) (CELL (CELLTYPE "DFF") (INSTANCE f) (TIMINGCHECK (SETUPHOLD D (posedge CK) (50) (-20)))))',
      ),
    });

  test.each([own, fromSdf])(
    "with the edge at 1000, a change at 970 violates and one at 990 leaves the old value (%#)",
    (circuit) => {
      const results = [970, 990].map((time) => {
        const { sim, violations, at } = checked(circuit(), { period: 2000, init: 0 });
        at(time, { a: 1 });
        at(1500);
        return [sim.bits("q"), violations.map(({ time: edge, margin }) => [edge, margin])];
      });
      expect(results).toEqual([
        ["x", [[1000, -20]]],
        ["0", []],
      ]);
      expect(analyzeTiming(circuit(), { period: 2000 }).worstHoldSlack).toBe(1020);
    },
  );
});

describe("19: timing is never passed for want of checks", () => {
  test("with no clock declared, the error lists the unchecked endpoints", () => {
    const strobed = defineModule("Strobed", { strobe: input(1), d: input(2), q: output(2) }, (io) =>
      io.q.assign(cell.flipFlop(io.strobe, io.d, { name: "r" })),
    );
    expect(errorFrom(() => analyzeTiming(strobed)).message).toMatch(
      /no clock is declared, so 4 endpoints .* unchecked: r\[0\]\/D, r\[1\]\/D, q\[0\]/,
    );
    expect(errorFrom(() => withSdc(mapped(TWO_STAGES), "set_load 1 y")).message).toMatch(
      /top.sdc: no clock is declared.*first\/D.*second\/D/,
    );
  });

  test("a 4 ns path from a rise to a fall needs 8 ns at 50% duty", () => {
    const halved = defineModule("Halved", { d: input(1), q: output(1) }, (io) => {
      const first = cell.flipFlop(currentClock(), io.d, { delay: "1ns" });
      io.q.assign(
        cell.flipFlop(currentClock(), cell.buf(first, { delay: "2.9ns" }), { edge: "falling", setup: "0.1ns" }),
      );
    });
    expect([50, 25].map((duty) => analyzeTiming(halved, { duty }).minPeriod)).toEqual([
      8000,
      expect.closeTo(16_000, -1),
    ]);
  });
});

describe("20: clockless start-up and replay", () => {
  test("an unreset C-element with inputs 0 and 1 is X, and is named", () => {
    const sim = simulate(
      defineModule("Meet", { a: input(1), b: input(1), y: output(1) }, (io) =>
        io.y.assign(cell.buf(cell.cElement(io.a, cell.not(io.b), { name: "meeting" }))),
      ),
    );
    sim.settle();
    expect(sim.bits("y")).toBe("x");
    expect(() => sim.get("y")).toThrow(/C-element "meeting"/);
    sim.set({ a: 1 });
    sim.settle();
    expect(sim.get("y")).toBe(1n);
  });

  test("a failure under random delays prints its seed, and replays change for change", () => {
    // The data only just beats the request.
    const narrow = inLine("Narrow", 2, (from) => {
      const to = channel("to", 2);
      to.data.assign(cell.buf(from.data, { delay: 500 }));
      to.req.assign(cell.delayLine(from.req, 650));
      from.ack.assign(to.ack);
      return to;
    });
    const [first, again] = ["first.vcd", "again.vcd"].map((name) => join(scratch(), name));
    const run = (options) => compareWithModel(narrow, passOn, { spread: 30, cycles: 10, ...options });
    const { violations, firstViolation } = run({ lanes: 30, vcd: first });
    expect(violations).toBeGreaterThan(0);
    expect(violations).toBeLessThan(30);
    const seed = Number(/\(seed (\d+), spread 30%\)/.exec(firstViolation.message)[1]);
    expect(run({ seed, vcd: again }).firstViolation).toMatchObject({ kind: "bundling", time: firstViolation.time });
    expect(parseVcd(again)).toEqual(parseVcd(first));
  });
});
