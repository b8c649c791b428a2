import {
  assertThat,
  clockInput,
  currentClock,
  defineModule,
  elaborate,
  input,
  instance,
  latch,
  lowerMemories,
  output,
  ram,
  register,
  resetInput,
  rom,
  simulate,
  when,
  withClock,
} from "latchwork";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { ENGINES, errorFrom, sourceLine } from "../support/helpers.js";

const portNames = (module) => elaborate(module).ports.map(({ name }) => name);

test("a module gains clk and rst only if something in it or below it needs them", () => {
  const Outer = defineModule("Outer", { y: output(4) }, (io) =>
    io.y.assign(instance("inner", Counter(4), { enable: 1 }).count),
  );
  const Plain = defineModule("Plain", { a: input(1), y: output(1) }, (io) => io.y.assign(io.a));
  const Named = defineModule("Named", { ck: clockInput(), y: output(1) }, (io) => {
    const toggle = register("toggle", 1, { initial: 0 });
    toggle.assign(toggle.not());
    io.y.assign(toggle);
  });
  expect([Outer, Plain, Named].map(portNames)).toEqual([
    ["clk", "rst", "y"],
    ["a", "y"],
    ["ck", "y"],
  ]);
});

describe.each(ENGINES)("%s engine", (engine) => {
  test("an asynchronous reset acts at once, a synchronous one at the edge, and neither waits for the enable", () => {
    const module = defineModule("Resets", { rstN: resetInput({ activeLow: true }), enable: input(1) }, (io) => {
      for (const resetKind of ["sync", "async"])
        register(resetKind, 4, { reset: 9, initial: 2, resetKind, enable: io.enable }).assign(5);
    });
    const sim = simulate(module, { engine });
    const both = () => [sim.probe("sync"), sim.probe("async")];
    sim.tick();
    expect(both()).toEqual([2n, 2n]);
    sim.set({ rstN: 0 });
    expect(both()).toEqual([2n, 9n]);
    sim.tick();
    expect(both()).toEqual([9n, 9n]);
    sim.set({ rstN: 1, enable: 1 });
    sim.tick();
    expect(both()).toEqual([5n, 5n]);
  });

  test("each clock runs at its own period, and instances follow withClock", () => {
    const module = defineModule("TwoClocks", { a: clockInput(), b: clockInput(), rst: resetInput() }, (io) => {
      withClock({ clock: io.a }, () => instance("onA", Counter(8), { enable: 1 }));
      withClock({ clock: io.b, edge: "falling" }, () => instance("onB", Counter(8), { enable: 1 }));
    });
    const sim = simulate(module, { engine, clocks: { a: { period: "10ns" }, b: { period: "25ns" } } });
    sim.reset();
    sim.advance("1us");
    expect([sim.probe("onA.count"), sim.probe("onB.count")]).toEqual([100n, 40n]);
    sim.tick(2, "b");
    expect([sim.probe("onA.count"), sim.probe("onB.count")]).toEqual([105n, 42n]);
  });

  test("a loop of two-phase latches counts once a cycle", () => {
    const module = defineModule(
      "TwoPhase",
      { phi1: clockInput(), phi2: clockInput(), rst: resetInput(), count: output(8) },
      (io) => {
        const first = latch("first", 8, { enable: io.phi1, reset: 0 });
        const second = latch("second", 8, { enable: io.phi2, reset: 0 });
        first.assign(second.add(1));
        second.assign(first);
        io.count.assign(second);
      },
    );
    const sim = simulate(module, {
      engine,
      clocks: { phi1: { rise: "1ns", duty: 30 }, phi2: { rise: "6ns", duty: 30 } },
    });
    sim.reset();
    sim.tick(77);
    expect(sim.get("count")).toBe(77n);
  });

  test("a latch follows while open and holds while shut", () => {
    const module = defineModule("Latch", { open: input(1), d: input(4), q: output(4) }, (io) => {
      const held = latch("held", 4, { enable: io.open, initial: 3 });
      held.assign(io.d);
      io.q.assign(held);
    });
    const sim = simulate(module, { engine });
    const seen = [{ d: 1 }, { open: 1 }, { d: 2 }, { open: 0 }, { d: 7 }].map(
      (inputs) => (sim.set(inputs), sim.get("q")),
    );
    expect(seen).toEqual([3n, 1n, 2n, 2n, 2n]);
  });

  test.each([
    [5, false],
    [5, true],
    [70, false],
  ])("a RAM of %i-bit words with several ports matches an array (lowered: %s)", (width, lowered) => {
    const ports = {
      write: input(2),
      a: input(3),
      b: input(3),
      c: input(3),
      data: input(width),
      now: output(width),
      later: output(width),
    };
    const module = defineModule("Ports", ports, (io) => {
      const memory = ram("memory", width, { depth: 6, initial: (address) => address + 1 });
      when(io.write.bit(0), () => memory.write(io.a, io.data));
      memory.write(io.b, io.data.not(), { enable: io.write.bit(1) });
      io.now.assign(memory.read(io.c));
      io.later.assign(memory.readRegistered("fetched", io.a));
    });
    const model = () => {
      const words = [1n, 2n, 3n, 4n, 5n, 6n];
      let fetched = words[0];
      return ({ write, a, b, c, data }) => {
        const outputs = { now: words[c] ?? 0n, later: fetched };
        fetched = words[a] ?? 0n;
        if (write & 1n && a < 6n) words[a] = data;
        if (write & 2n && b < 6n) words[b] = BigInt.asUintN(width, ~data);
        return outputs;
      };
    };
    expect(lowered ? lowerMemories(elaborate(module)) : module).toMatchModel(model, { engine });
  });

  test.each([false, true])("a ROM gives its words (lowered: %s)", (lowered) => {
    const primes = [2, 3, 5, 7, 11];
    const module = defineModule("Primes", { n: input(3), prime: output(4) }, (io) =>
      io.prime.assign(rom("primes", 4, primes).read(io.n)),
    );
    expect(lowered ? lowerMemories(elaborate(module)) : module).toMatchModel(
      () =>
        ({ n }) => ({ prime: primes[n] ?? 0 }),
      { engine, stimulus: "exhaustive" },
    );
  });

  test("an assertion fails at the edge, inside its branch only, with its line and time", () => {
    const module = defineModule("Limited", { armed: input(1) }, (io) => {
      const { count } = instance("counter", Counter(4), { enable: 1 });
      when(io.armed, () => assertThat(count.lt(3), "too far"));
    });
    const sim = simulate(module, { engine });
    sim.reset();
    sim.tick(16);
    sim.set({ armed: 1 });
    const error = errorFrom(() => sim.tick(100));
    expect(error.message).toMatch(/failed at 205 ns: too far/);
    expect(sourceLine(error.location)).toContain("assertThat(count.lt(3)");
    expect(sim.cycles).toBe(20);
  });

  test("an assertion without a clock is checked at rest", () => {
    const module = defineModule("OneHot", { a: input(2), y: output(1) }, (io) => {
      assertThat(io.a.ne(3));
      io.y.assign(io.a.any());
    });
    const violations = [];
    const sim = simulate(module, { engine, onViolation: ({ time }) => violations.push(time) });
    sim.run(4, { a: [1, 3, 2, 3] });
    expect(violations).toEqual([20_000, 40_000]);
    expect(portNames(module)).toEqual(["a", "y"]);
  });

  test("a ripple counter longer than can be unrolled still settles", () => {
    const module = defineModule("Ripple", { top: output(1) }, (io) => {
      let clock = currentClock();
      for (let bit = 0; bit < 120; bit++) {
        const stage = register(`stage${bit}`, 1, { clock, initial: 0 });
        stage.assign(stage.not());
        clock = stage;
      }
      io.top.assign(clock);
    });
    const sim = simulate(module, { engine });
    sim.tick(3);
    // It counts down from 0, so three edges leave ...11101.
    expect(["stage0", "stage1", "stage2", "top"].map((name) => sim.probe(name))).toEqual([1n, 0n, 1n, 1n]);
  });
});

test("a reset's polarity is said, never guessed from where its signal comes from", () => {
  const Counting = (domain) =>
    defineModule("Counting", { rstN: resetInput({ activeLow: true }), ok: input(1) }, (io) => {
      withClock(domain(io), () => instance("counter", Counter(4), { enable: 1 }));
    });
  const sim = simulate(Counting((io) => ({ resetLow: io.rstN.and(io.ok.not()) })));
  sim.reset();
  sim.tick(3);
  expect(sim.probe("counter.count")).toBe(3n);
  expect(() => elaborate(Counting((io) => ({ reset: io.rstN })))).toThrow(/active low.*\n.*resetLow/);
});
