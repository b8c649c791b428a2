import {
  cell,
  clockInput,
  concat,
  defineModule,
  input,
  instance,
  output,
  ram,
  register,
  signed,
  simulate,
} from "latchwork";
import { describe, expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { ENGINES } from "../support/helpers.js";

const Nested = defineModule("Nested", { step: input(1), twice: output(9) }, (io) => {
  const { count } = instance("inner", Counter(8), { enable: io.step });
  io.twice.assign(count.addWide(count));
});

const Store = (initial) =>
  defineModule("Store", { at: input(2), word: output(signed(40)) }, (io) =>
    io.word.assign(ram("words", signed(40), { depth: 4, initial }).read(io.at)),
  );

const Wide = defineModule("Wide", { a: input(3), b: input(40), y: output(35), z: output(8) }, (io) => {
  io.y.assign(io.b.truncate(35).not());
  io.z.assign(concat(io.b.slice(39, 35), io.a));
});

function started(module, options) {
  const sim = simulate(module, options);
  sim.reset();
  return sim;
}

describe.each(ENGINES)("%s engine", (engine) => {
  test("any signal, bit or gate can be probed by its hierarchical name", () => {
    const sim = started(Nested, { engine });
    sim.set({ step: 1 });
    sim.tick(5);
    const names = ["inner.value", "Nested.inner.count", "inner.value[2]", "inner.xor$0", "twice"];
    expect(names.map((name) => sim.probe(name))).toEqual([5n, 5n, 1n, 1n, 10n]);
    expect(() => sim.probe("inner.valeu")).toThrow(/Did you mean "inner.value"/);
    expect(() => sim.probe("inner.value[8]")).toThrow(/has no bit 8/);
  });

  test("force overrides a signal until it is released", () => {
    const sim = started(Nested, { engine });
    sim.force("inner.enable", 1);
    sim.tick(3);
    sim.release("inner.enable");
    sim.tick(3);
    sim.force("inner.value", 100);
    expect(sim.get("twice")).toBe(200n);
    sim.release("inner.value");
    expect(sim.get("twice")).toBe(6n);
  });

  test("waitFor runs until a value appears, and gives up with a reason", () => {
    const sim = started(Nested, { engine });
    expect(() => sim.waitFor("twice", 2, { timeout: "1us" })).toThrow(/"twice" did not become 2: 1 us passed/);
    sim.set({ step: 1 });
    expect(sim.waitFor("inner.value", 7)).toBe(70_000);
    expect(sim.waitFor("inner.value", 8, { step: "event" })).toBe(5000);
  });

  test("memories are read and loaded by name, and a load that does not fit changes nothing", () => {
    const sim = simulate(Store(1), { engine });
    sim.loadMemory("words", [-5n, 2n ** 38n], 1);
    sim.set({ at: 1 });
    expect(sim.get("word")).toBe(-5n);
    expect(() => sim.loadMemory("words", [7, 2n ** 39n])).toThrow(/does not fit in word 1/);
    expect(() => sim.loadMemory("words", [7, 7], 3)).toThrow(/has no word 4/);
    expect([0, 1, 2, 3].map((address) => sim.readMemory("words", address))).toEqual([1n, -5n, 2n ** 38n, 1n]);
  });

  test("run takes and gives columns, and holds the inputs that have none", () => {
    const sim = simulate(Wide, { engine });
    sim.set({ a: 5 });
    const { y, z } = sim.run(2, { b: [0xffff0000, 0xf9, 1, 0] });
    expect([[...y], [...z]]).toEqual([
      [0xffff, 6, 0xfffffffe, 7],
      [0xfd, 5],
    ]);
    expect(sim.get("b")).toBe(1n);
    expect(() => sim.run(1, { a: [8] })).toThrow(/8 does not fit in "a" in cycle 0/);
  });

  test("the signature follows its published definition", () => {
    const mix = (v) => ((v ^= v << 13), (v ^= v >>> 17), (v ^ (v << 5)) >>> 0);
    let [x, h] = [9, 1];
    for (let cycle = 0; cycle < 5000; cycle++) {
      const inputs = BigInt((x = mix(x))) | (BigInt((x = mix(x))) << 32n);
      const [a, b] = [inputs & 7n, BigInt.asUintN(40, inputs >> 3n)];
      const outputs = BigInt.asUintN(35, ~b) | (a << 35n) | ((b >> 35n) << 38n);
      h = mix(mix(h ^ Number(outputs & 0xffffffffn)) ^ Number(outputs >> 32n));
    }
    expect(simulate(Wide, { engine }).runRandom(5000, 9)).toBe(h.toString(16).padStart(8, "0"));
  });

  test("a manual clock makes an edge at each set", () => {
    const module = defineModule("Strobed", { strobe: clockInput(), count: output(4) }, (io) => {
      const value = register("value", 4, { initial: 0 });
      value.assign(value.add(1));
      io.count.assign(value);
    });
    const sim = simulate(module, { engine, clocks: { strobe: "manual" } });
    for (const strobe of [1, 0, 1, 1, 0, 1]) sim.set({ strobe });
    sim.tick(5);
    expect(sim.get("count")).toBe(3n);
  });
});

test("the compiled engine is picked only where it gives the event engine's results", () => {
  const Unreset = defineModule("Unreset", { d: input(1) }, (io) => register("r", 1).assign(io.d));
  const Floating = defineModule("Floating", { d: input(1), y: output(1) }, (io) =>
    io.y.assign(cell.triState(io.d, io.d)),
  );
  const engineOf = (module, options) => started(module, options).engine;
  expect([engineOf(Nested), engineOf(Store(0)), engineOf(Unreset, { init: 0 })]).toEqual([
    "compiled",
    "compiled",
    "compiled",
  ]);
  expect([engineOf(Unreset), engineOf(Store()), engineOf(Floating), engineOf(Nested, { delays: "unit" })]).toEqual([
    "event",
    "event",
    "event",
    "event",
  ]);
});

test("without a reset the event engine takes over, with all that has been set", () => {
  const sim = simulate(Nested);
  sim.set({ step: 1, rst: 1 });
  sim.tick();
  sim.set({ rst: 0 });
  sim.tick(2);
  expect([sim.engine, sim.get("twice")]).toEqual(["event", 4n]);
});

test("an X moves a run to the event engine, with its time, state, memories and forces", () => {
  const module = defineModule("Both", { step: input(1), other: input(1) }, (io) => {
    const { count } = instance("inner", Counter(2), { enable: io.step });
    ram("log", 2, { depth: 4, initial: 0 }).write(count, count, { enable: io.other.not().named("gate") });
  });
  const sim = started(module);
  sim.set({ step: 1 });
  sim.tick(3);
  sim.force("gate", 0);
  expect(sim.engine).toBe("compiled");
  sim.set({ other: "x" });
  sim.tick(2);
  expect([sim.engine, sim.time, sim.cycles, sim.probe("inner.value")]).toEqual(["event", 60_000, 5, 1n]);
  expect([0, 1, 2, 3].map((address) => sim.readMemory("log", address))).toEqual([0n, 1n, 2n, 0n]);
});

test("a reset that a force defeats leaves the state unknown", () => {
  const sim = simulate(Counter(4));
  sim.force("rst", 0);
  sim.reset();
  expect(sim.bits("count")).toBe("xxxx");
});

test("an unknown word says which memory it comes from", () => {
  expect(() => simulate(Store()).get("word")).toThrow(/comes from word 0 of memory "words"/);
});

test.each([
  [(sim) => sim.set({ stpe: 1 }), /no input "stpe"\n.*Did you mean "step"/],
  [(sim) => sim.set({ twice: 1 }), /is an output/],
  [(sim) => sim.set({ clk: 1 }), /drives the clock "clk"\n.*manual/],
  [(sim) => sim.set({ step: 2 }), /2 does not fit in input "step"/],
  [() => simulate(Nested, { engine: "compiled" }).set({ step: "x" }), /only 0 and 1.*\n.*event engine/],
  [(sim) => sim.tick(-1), /whole number from 0 up/],
  [(sim) => sim.advance("0.0001ns"), /not a whole number of picoseconds/],
  [() => simulate(Nested, { engin: "event" }), /Did you mean "engine"/],
  [() => simulate(Nested, { engine: "compiled", delays: "unit" }), /has no delays/],
  [() => simulate(Nested, { clocks: { ck: {} } }), /no clock "ck"/],
  [() => simulate(Nested, { clocks: { clk: { duty: 100 } } }), /cannot be high for 100%/],
])("misuse %# gets its cause and cure", (misuse, message) => {
  expect(() => misuse(started(Nested))).toThrow(message);
});
