import {
  assertThat,
  cell,
  clockInput,
  defineModule,
  elaborate,
  input,
  output,
  ram,
  Random,
  register,
  simulate,
  simulateLanes,
  unused,
} from "latchwork";
import { describe, expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { THREADING, Threads } from "../../src/gatesim/lanes/threads.js";
import { ByteWriter, ModuleWriter } from "../../src/gatesim/wasm/binary.js";
import { adjust, errorFrom } from "../support/helpers.js";
import { CLOCKINGS, seeds } from "../support/observe.js";
import { randomCircuit } from "../support/random-circuit.js";

function signatureOfOneRun(netlist, cycles, seed, options = {}) {
  const sim = simulate(netlist, { engine: "event", ...options });
  sim.reset();
  return sim.runRandom(cycles, seed);
}

test("lane i gives the event engine's signature for seed + i, whatever the clocks, latches and memories", () => {
  let finished = 0;
  for (const seed of seeds(48)) {
    const netlist = elaborate(randomCircuit(seed, { wild: seed > 8 }));
    const clocks = CLOCKINGS[seed % CLOCKINGS.length];
    const sim = simulateLanes(netlist, { lanes: 130, clocks });
    let signatures;
    try {
      sim.reset();
      signatures = sim.runRandom(20, 1000);
    } catch (error) {
      expect(error.message).toMatch(/oscillating/);
      continue;
    }
    for (const lane of [0, 1, 38, 127, 129])
      expect(signatures[lane], `circuit ${seed}`).toBe(signatureOfOneRun(netlist, 20, 1000 + lane, { clocks }));
    finished++;
  }
  expect(finished).toBeGreaterThan(24);
});

test.each([1, 8, 9, 32, 33, 70])("each lane has its own inputs and its own memory of %i bits", (width) => {
  const ports = { write: input(1), at: input(3), data: input(width), from: input(3), read: output(width) };
  const Store = defineModule("Store", ports, (io) => {
    const words = ram("words", width, { depth: 6, initial: (address) => address % 2 });
    words.write(io.at, io.data, { enable: io.write });
    io.read.assign(words.read(io.from));
  });
  const [sim, random] = [simulateLanes(Store, { lanes: 131 }), new Random(width)];
  const models = Array.from({ length: 131 }, () => [0n, 1n, 0n, 1n, 0n, 1n]);
  sim.loadMemory("words", [1], 2);
  sim.loadMemory("words", [0, 1], 3, 130);
  for (const model of models) model[2] = 1n;
  models[130].splice(3, 2, 0n, 1n);
  for (let cycle = 0; cycle < 20; cycle++) {
    const [write, at, data, from] = [1, 3, width, 3].map((bits) => models.map(() => random.bits(bits)));
    sim.set({ write, at, data, from });
    expect(sim.get("read")).toEqual(models.map((model, lane) => model[from[lane]] ?? 0n));
    sim.tick();
    models.forEach((model, lane) => write[lane] && at[lane] < 6 && (model[at[lane]] = data[lane]));
  }
  expect(sim.readMemory("words", 4)).toEqual(models.map((model) => model[4]));
});

test("one value goes to every lane, and inner signals can be probed", () => {
  const sim = simulateLanes(Counter(8), { lanes: 3 });
  sim.reset();
  sim.set({ enable: 1 });
  sim.tick(2);
  sim.set({ enable: Uint8Array.of(1, 0, 1) });
  sim.tick(300);
  expect([sim.probe("value"), sim.cycles, sim.time]).toEqual([[46n, 2n, 46n], 302, 3_030_000]);
});

test("tick counts the cycles of a named clock", () => {
  const Slow = defineModule("Slow", { fast: clockInput(), slow: clockInput(), count: output(8) }, (io) => {
    const value = register("value", 8, { clock: io.slow, initial: 0 });
    value.assign(value.add(1));
    io.count.assign(value);
    unused(io.fast);
  });
  const sim = simulateLanes(Slow, { lanes: 2, clocks: { slow: { period: "40ns" } } });
  sim.tick(8, "slow");
  expect([sim.get("count"), sim.cycles]).toEqual([[8n, 8n], 32]);
  expect(() => sim.tick(1, "nope")).toThrow('no clock "nope" is running');
});

describe("assertions", () => {
  const Limited = defineModule("Limited", { step: input(4), total: output(8) }, (io) => {
    const total = register("sum", 8, { reset: 0 });
    total.assign(total.add(io.step.extend(8)));
    assertThat(total.ne(30), "thirty");
    io.total.assign(total);
  });
  const start = (options) => {
    const sim = simulateLanes(Limited, { lanes: 200, ...options });
    sim.reset();
    sim.set({ step: Array.from({ length: 200 }, (_, lane) => ({ 5: 3, 150: 10 })[lane] ?? 4) });
    return sim;
  };

  test("are reported with their lane and time, and every lane still runs every cycle", () => {
    const seen = [];
    const sim = start({ onViolation: ({ lane, time }) => seen.push([lane, time]) });
    sim.tick(12);
    expect(seen).toEqual([
      [150, 45_000],
      [5, 115_000],
    ]);
    expect([5, 127, 150, 199].map((lane) => sim.get("total")[lane])).toEqual([36n, 48n, 120n, 48n]);
  });

  test("throw the earliest failure", () => {
    expect(() => start().tick(12)).toThrow(/lanes.test.ts:\d+: in lane 150, assertion .* failed at 45 ns: thirty/);
  });
});

test.each([
  [(sim) => sim.set({ enable: [1, 0] }), 'input "enable" has 2 values for 3 lanes'],
  [(sim) => sim.set({ enable: [1, 0, 2] }), '2 does not fit in input "enable" in lane 2'],
  [(sim) => sim.set({ enable: "x" }), 'lanes have only 0 and 1, so input "enable" cannot be x'],
  [(sim) => sim.runRandom(1, 0xffffffff), "would pass the last seed"],
  [() => simulateLanes(Counter(8), { lanes: 0 }), "lanes must be a whole number from 1 to 65536, not 0"],
  [() => simulateLanes(Counter(8), { delays: "unit" }), 'unknown option "delays"'],
])("a mistake with lanes is explained (%#)", (action, message) => {
  expect(errorFrom(() => action(simulateLanes(Counter(8), { lanes: 3 }))).message).toContain(message);
});

test("lanes refuse a clockless circuit by naming its cell", () => {
  const Join = defineModule("Join", { a: input(1), b: input(1), y: output(1) }, (io) => {
    io.y.assign(cell.cElement(io.a, io.b));
  });
  expect(() => simulateLanes(Join)).toThrow(/cannot run the cElement[^]*Lanes need that engine/);
});

test.each([127, 128, 129, 5000])("a circuit without state gives each of %i cycles its own result", (cycles) => {
  const Sum = defineModule("Sum", { a: input(30), b: input(30), sum: output(30), both: output(30) }, (io) => {
    io.sum.assign(io.a.add(io.b));
    io.both.assign(io.a.and(io.b));
  });
  const random = new Random(cycles);
  const [a, b] = [0, 1].map(() => Uint32Array.from({ length: cycles }, () => random.below(2 ** 30)));
  const sim = simulate(Sum);
  const { sum, both } = sim.run(cycles, { a, b });
  expect(sum).toEqual(a.map((value, cycle) => (value + b[cycle]) % 2 ** 30));
  expect(both).toEqual(a.map((value, cycle) => value & b[cycle]));
  expect([sim.get("sum"), sim.cycles]).toEqual([BigInt(sum.at(-1)), cycles]);
  sim.force("a", 1);
  expect(sim.run(cycles, { a, b }).both).toEqual(b.map((value) => value & 1));
});

describe("threads", () => {
  test("give the lanes the same signatures", () => {
    adjust(THREADING, { nodesBeforeStarting: 0, mostThreads: () => 3 });
    const netlist = elaborate(randomCircuit(3));
    const sim = simulateLanes(netlist, { lanes: 1000 });
    sim.reset();
    const signatures = sim.runRandom(20_000);
    for (const lane of [0, 500, 999])
      expect(signatures[lane]).toBe(signatureOfOneRun(netlist, 20_000, 1 + lane, { engine: "compiled" }));
  });

  test("take a job while this thread is busy with another", () => {
    adjust(THREADING, { nodesBeforeStarting: 0, mostThreads: () => 2 });
    // run(address, value, result) stores the value and returns the result.
    const writer = new ModuleWriter();
    const code = new ByteWriter().local(0).local(1).access(0x36, 0).local(2);
    writer.addFunction({ name: "run", parameters: 3, results: 1 }, code);
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    const words = new Int32Array(memory.buffer);
    const job = { module: new WebAssembly.Module(writer.finish(true)), memory, parameters: [0, 42, 7], nodes: 1 };
    const waitForTheOther = () => {
      for (let tries = 0; tries < 6000 && Atomics.load(words, 0) === 0; tries++) Atomics.wait(words, 1, 0, 10);
      return words[0];
    };
    const threads = new Threads();
    const results = threads.run([
      { ...job, runHere: waitForTheOther },
      { ...job, runHere: () => 0 },
    ]);
    threads.stop();
    expect(results).toEqual([42, 7]);
  });
});
