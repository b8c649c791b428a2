import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { faultCoverage, simulate } from "latchwork";
import "latchwork/vitest";
import design, { Fifo } from "./fifo.js";
import { runTraffic } from "./scoreboard.js";

const fifo = Fifo(8, 4);

describe.each([
  ["the compiled engine", { engine: "compiled" }],
  ["the event engine", { engine: "event" }],
  ["gate delays", { delays: "generic" }],
] as const)("with %s", (_, options) => {
  test.each([
    { write: 2_003, read: 7_318 },
    { write: 7_318, read: 2_003 },
    // These edges drift slowly past each other, through every setup window.
    { write: 3_000, read: 3_014 },
  ])("passes every word in order, writing each $write ps and reading each $read ps", (periods) => {
    const { written, read, mostHeld } = runTraffic(fifo, periods, 300, options);
    expect(written).toHaveLength(300);
    expect(read).toEqual(written);
    expect(mostHeld).toBe(4);
  });

  test.each([
    { width: 1, depth: 2 },
    { width: 40, depth: 16 },
  ])("matches its model with $depth words of $width bits", (size) => {
    const stimulus = design.stimulus(size);
    expect(design.circuit(size)).toMatchModel(design.model(size), { ...options, stimulus, cycles: 500 });
  });
});

test("drops what is written while it is full", () => {
  const sim = simulate(fifo);
  sim.reset();
  for (const writeData of [11, 22, 33, 44, 55]) {
    sim.set({ write: 1, writeData });
    sim.tick();
  }
  expect(sim.get("full")).toBe(1n);
  sim.set({ write: 0, read: 1 });
  for (const word of [11n, 22n, 33n, 44n]) {
    expect(sim.get("readData")).toBe(word);
    sim.tick();
  }
  expect(sim.get("empty")).toBe(1n);
});

// The words would still pass with binary pointers, unless their bits arrived apart.
test.each(["writeGray", "readGray"])("%s runs through the Gray code", (pointer) => {
  const sim = simulate(fifo);
  const codes = new Set<string>();
  sim.reset();
  sim.set({ write: 1, read: 1 });
  for (let cycle = 0; cycle < 20; cycle++) {
    codes.add(sim.bits(pointer));
    sim.tick();
  }
  expect([...codes]).toEqual(["000", "001", "011", "010", "110", "111", "101", "100"]);
});

test("meets timing on each clock, and synchronises all that crosses", () => {
  expect(fifo).toMeetTiming({
    asynchronous: true,
    clocks: { writeClock: { period: "2ns" }, readClock: { period: "2.9ns" } },
  });
});

test("meets the constraints of its SDC file, which limits the crossings' delays too", () => {
  expect(fifo).toMeetTiming({ sdc: fileURLToPath(new URL("fifo.sdc", import.meta.url)) });
});

test("the stimulus exposes most stuck nets", () => {
  const options = { engine: "compiled", stimulus: design.stimulus(), cycles: 300, faults: 100 } as const;
  const { injected, detected } = faultCoverage(design.circuit(), design.model(), options);
  expect(detected / injected).toBeGreaterThan(0.9);
});

test("refuses a depth that is not a power of two", () => {
  expect(() => Fifo(8, 6)).toThrow("the depth is 6");
});
