// A file that one release saved must open whole in every later one. So a fixture, once released, never changes.
// To change what the writer makes: raise FORMAT_VERSION, add anything new to fixtures/saved-circuit.ts, and run this
// file from the project's root. It saves the new fixture, whose digest then goes in RELEASED.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { cell, census, defineModule, elaborate, input, loadNetlist, output, saveNetlist, simulate } from "latchwork";
import { beforeAll, describe, expect, test } from "vitest";
import { FORMAT_VERSION } from "../../src/formats/yosys-json/format.js";
import { CELL_NAMES } from "../../src/netlist/cells.js";
import { formatLocation } from "../../src/netlist/errors.js";
import { signalsWithPins } from "../../src/netlist/library/instances.js";
import { cellPath, findSignal, netPath } from "../../src/netlist/names.js";
import { savedCircuit } from "../fixtures/saved-circuit.js";
import { fixture, loadText, saved } from "../support/netlists.js";

/** The SHA-256 of each version's fixture. */
const RELEASED = { 1: "0a8331b4a2250a6e819385cadaa6b23a991cea45991cdd09ba64760cccc8eda6" };

const fixtureOf = (version) => fixture(`saved-version-${version}.json`);
// Git may have changed the line ends.
const textOf = (file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n");
const liberty = fixture("cells.lib");

test("every version has its fixture, as it was released", () => {
  if (!(FORMAT_VERSION in RELEASED) && !existsSync(fixtureOf(FORMAT_VERSION)))
    saveNetlist(savedCircuit(), fixtureOf(FORMAT_VERSION));
  const versions = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);
  const digests = versions.map((version) => [
    version,
    createHash("sha256")
      .update(textOf(fixtureOf(version)))
      .digest("hex"),
  ]);
  expect(Object.fromEntries(digests)).toEqual(RELEASED);
});

// The circuit comes from the file, so that a change in how the language makes gates is not taken for one of format.
test.each([{}, { liberty }])(
  "the writer makes the latest fixture to the byte, or else needs a new version (%#)",
  (options) => {
    const file = fixtureOf(FORMAT_VERSION);
    expect(textOf(saved(loadNetlist(file, options), "again.json"))).toBe(textOf(file));
  },
);

test("the latest fixture has every kind of cell, and every attribute that the writer can make", () => {
  const file = fixtureOf(FORMAT_VERSION);
  expect(Object.keys(census(loadNetlist(file)).byType).sort()).toEqual(CELL_NAMES.toSorted());
  const attributes = textOf(fixture("../../src/formats/yosys-json/write.ts")).match(/latchwork_\w+(?=:)/g);
  expect(attributes).toContain("latchwork_limits");
  expect(attributes.filter((name) => !textOf(file).includes(`"${name}":`))).toEqual([]);
});

test("saving loses nothing of a cell, a signal or a scope", () => {
  // An absent property and a false one say the same.
  const given = (entries) => Object.fromEntries(Object.entries(entries).filter(([, value]) => value));
  const contents = (netlist) => {
    const names = (nets) => Array.from(nets, (net) => netPath(netlist, net));
    const placed = ({ source, ...rest }) => given({ ...rest, source: formatLocation(source) });
    const { inputStart, inputs, outputStart, outputs, ...properties } = netlist.cells;
    return {
      wiring: [inputStart, names(inputs), outputStart, names(outputs)],
      cells: Array.from(properties.kind, (_, at) =>
        placed(Object.fromEntries(Object.entries(properties).map(([key, list]) => [key, list[at]]))),
      ),
      signals: signalsWithPins(netlist).map(({ nets, waveform, ...rest }) =>
        placed({ ...rest, nets: names(nets), waveform: waveform && Object.keys(waveform).sort() }),
      ),
      scopes: netlist.scopes.map(({ name, moduleName, parent, source }) =>
        placed({ name, moduleName, parent, source }),
      ),
    };
  };
  const netlist = savedCircuit();
  expect(contents(loadNetlist(saved(netlist, "a.json"), { liberty }))).toEqual(contents(netlist));
});

describe("a file of version 1", () => {
  let netlist;
  beforeAll(() => void (netlist = loadNetlist(fixtureOf(1))));
  const start = (options = {}) => simulate(netlist, { engine: "event", delays: "zero", ...options });
  /** A signal's bits after each value of an input. */
  const responses = (port, values, signal) => {
    const sim = start({ clocks: { clk: "manual", slow: "manual" } });
    return values.map((value) => (sim.set({ [port]: value }), sim.advance("5ns"), sim.bits(signal)));
  };
  const unspaced = (rows) => rows.map((row) => row.replaceAll(" ", ""));

  test("has its ports, with their roles and numbering", () => {
    const listed = (wanted) =>
      netlist.ports
        .filter(({ direction }) => direction === wanted)
        .map(({ name, width, signed }) => `${name}:${signed ? "s" : ""}${width}`)
        .join(" ");
    expect(netlist.name).toBe("Saved");
    expect(listed("input")).toBe(
      "clk:1 slow:1 rst:1 rstN:1 a:3 s:4 c:4 op:2 address:2 value:s4 fourIn_req:1 fourIn_data:2 twoIn_req:1 fourOut_ack:1 twoOut_ack:1",
    );
    expect(listed("output")).toBe(
      "fourIn_ack:1 twoIn_ack:1 gated:17 stored:16 waited:5 word:s4 pad:2 fourOut_req:1 fourOut_data:2 twoOut_req:1",
    );
    const expected = {
      clk: { control: "clock", implicit: true, waveform: { period: 10_000, phase: 30, duty: 40 } },
      slow: { control: "clock", waveform: { period: 20_000, rise: 2000, pulseWidth: 3000 } },
      rst: { control: "reset" },
      rstN: { control: "resetLow" },
      op: { labels: { Idle: 0, Write: 1, Wipe: 2, Fail: 3 } },
      pad: { bidirectional: true, offset: 6, ascending: true },
      fourIn_req: { handshake: "fourPhase" },
      fourIn_data: { handshake: "data" },
      twoOut_req: { handshake: "twoPhase" },
      last: { role: "register", signed: true },
      "clockless.held": { role: "feedback" },
      "clockless.excused": { handshake: "mayGlitch" },
      "part.upwards": { role: "wire", offset: 3, ascending: true },
    };
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, findSignal(netlist, name)]))).toMatchObject(
      expected,
    );
    expect(netlist.warnings).toEqual([]);
  });

  test("has its hierarchy, storage and source lines", () => {
    const circuit = "test/fixtures/saved-circuit.ts";
    const part = "test/fixtures/saved-part.v";
    expect(netlist.scopes.map(({ name, moduleName, parent }) => `${name} ${moduleName} ${parent}`)).toEqual([
      "Saved Saved -1",
      "gates Gates 0",
      "storage Storage 0",
      "clockless Clockless 0",
      "part Part 0",
      "both NAND 4",
      "hold DFF 4",
    ]);
    expect(netlist.scopes[1].source).toEqual({ file: circuit, line: 85 });
    expect(findSignal(netlist, "last").source).toEqual({ file: circuit, line: 95 });
    const sources = Object.fromEntries(netlist.cells.source.map((source, at) => [cellPath(netlist, at), source]));
    expect([sources.table, sources["part.named"]]).toEqual([
      { file: circuit, line: 96 },
      { file: part, line: 9 },
    ]);
    expect(census(netlist)).toMatchObject({
      byType: {
        flipFlop: 20,
        latch: 8,
        cElement: 1,
        mutex: 1,
        delayLine: 1,
        triState: 2,
        bus: 2,
        memory: 4,
        assertion: 2,
      },
      memoryBits: 3 * 4 + 4 * 4 + 4 * 3 + 2 * 2,
    });
  });

  test("has gates that follow their truth tables", () => {
    // BUF and NOT; AND, NAND, OR, NOR, XOR and XNOR of two inputs, and of three; a multiplexer, an AND and the bus.
    expect(responses("a", [0, 1, 3, 5, 6, 7], "gated")).toEqual(
      unspaced([
        "01 010101 010101 00z",
        "10 011010 011010 10z",
        "10 101001 011001 101",
        "10 011010 011001 010",
        "01 011010 011001 100",
        "10 101001 101010 11x",
      ]),
    );
  });

  test("has flip-flops and latches of each polarity, with their initial values, clears and presets", () => {
    // Rising, falling, open when high and open when low; each plain, with clear, with preset and with both.
    const [data, clock, clear, preset] = [1, 2, 4, 8];
    expect(responses("s", [0, data, data + clock, clock, 0, preset, clear + preset], "stored")).toEqual(
      unspaced([
        "0000 1111 1111 0000",
        "0000 1111 1111 1111",
        "1111 1111 1111 1111",
        "1111 1111 0000 1111",
        "1111 0000 0000 0000",
        "1111 0011 0011 0011",
        "1010 0010 0010 0010",
      ]),
    );
    expect(start().bits("storage.flipFlop$8")).toBe("1");
  });

  test("has a loop of gates, an asymmetric C-element, a mutex and a delay line", () => {
    expect(responses("c", [2, 1, 0, 3, 6, 12, 8], "waited")).toEqual(
      unspaced(["0 0 00 0", "1 0 00 0", "1 0 00 0", "0 1 00 0", "0 1 10 0", "0 1 10 1", "0 0 01 1"]),
    );
  });

  test.each([
    ["min", 1000, 3000],
    ["max", 2000, 4000],
  ])("has its delays in the %s corner", (corner, rise, fall) => {
    const sim = start({ corner });
    const delay = (inputs, signal, value) => {
      sim.advance("10ns");
      sim.set(inputs);
      return sim.waitFor(signal, value, { step: "event" });
    };
    expect([delay({ c: 8 }, "waited[0]", 1), delay({ c: 0 }, "waited[0]", 0)]).toEqual([rise, fall]);
    expect([delay({ c: 4 }, "waited[2]", 1), delay({ c: 0 }, "waited[2]", 0)]).toEqual([300, 200]);
    expect(delay({ a: 1 }, "part.late", 1)).toBe(7 + 11);
  });

  test("has clocks that run as they were declared, and a register with its own delay and limits", () => {
    const sim = start();
    const edges = [
      ["slow", 1],
      ["clk", 1],
      ["last", 0],
      ["slow", 0],
      ["clk", 0],
      ["clk", 1],
      ["slow", 1],
    ];
    expect(edges.map(([name, value]) => (sim.waitFor(name, value, { step: "event" }), sim.time))).toEqual([
      2000, 3000, 3250, 5000, 7000, 13_000, 22_000,
    ]);
    const register = netlist.driver[findSignal(netlist, "last").nets[0]];
    expect(netlist.cells.details[register].limits).toEqual({ setup: 400, hold: -50, minPulseWidth: 900 });
  });

  test("has resets and enumerations", () => {
    const sim = start();
    expect([sim.probe("last"), sim.bits("mode")]).toEqual([5n, "xx"]);
    sim.set({ op: "Write", value: 7 });
    sim.tick(2);
    expect([sim.probe("last"), sim.label("mode")]).toEqual([7n, "Write"]);
    sim.reset();
    expect([sim.probe("last"), sim.label("mode")]).toEqual([-2n, "Wipe"]);
  });

  test("has memories with their contents and each kind of port", () => {
    expect(responses("address", [0, 1, 2, 3], "word")).toEqual(["0001", "1110", "0011", "0000"]);
    expect(responses("address", [0, 1, 2, 3], "square")).toEqual(["0000", "0001", "0100", "1001"]);
    expect(responses("a", [0, 1], "pad")).toEqual(["xx", "1x"]);
    const sim = start();
    sim.set({ op: "Write", address: 1, value: -7, a: 6 });
    sim.advance("4ns");
    expect([sim.readMemory("table", 1), sim.get("word"), sim.probe("wordBefore")]).toEqual([-7n, -7n, -2n]);
    expect(() => sim.readMemory("blank", 1)).toThrow(/is xxx/);
    sim.advance("2ns");
    expect(sim.readMemory("blank", 1)).toBe(6n);
    // Both ports write, and the later one wins.
    sim.set({ op: "Wipe" });
    sim.advance("10ns");
    expect(sim.readMemory("table", 1)).toBe(0n);
  });

  test("has assertions, with and without a clock", () => {
    const found = [];
    const sim = start({ onViolation: ({ problem }) => found.push(problem) });
    sim.set({ op: "Fail" });
    sim.tick();
    sim.set({ op: "Idle", c: 15 });
    sim.settle();
    expect(found).toEqual([
      expect.stringMatching(/^assertion assertion\$0 failed at 7 ns.*: say "no"\n\\ é$/),
      expect.stringMatching(/^assertion part.resting failed at .*: all four at once$/),
    ]);
  });

  test("has channels of both protocols", () => {
    const sim = start({ clocks: { clk: "manual", slow: "manual" } });
    sim.source("fourIn", [2, 1, 3]);
    sim.source("twoIn", [0, 0]);
    const [four, two] = [sim.sink("fourOut"), sim.sink("twoOut")];
    sim.drain();
    expect([four, two.length]).toEqual([[2n, 1n, 3n], 2]);
  });

  test("has a library's cells as gates, and as themselves when it is given the library", () => {
    const sim = start();
    expect([3, 1].map((a) => (sim.set({ a }), sim.tick(), sim.probe("part.hold.Q")))).toEqual([0n, 1n]);
    const mapped = loadNetlist(fixtureOf(1), { liberty });
    expect(census(mapped).byType).toMatchObject({ NAND: 1, DFF: 1, flipFlop: 19 });
    const timed = simulate(mapped, { delays: "library" });
    timed.set({ a: 2 });
    timed.advance("1ns");
    timed.set({ a: 3 });
    // From pin B to a fall, in cells.lib.
    expect(timed.waitFor("part.n", 0, { step: "event" })).toBe(80);
  });
});

test("an input that reaches a clock pin stays data if it was saved as data", () => {
  const Strobed = defineModule("Strobed", { strobe: input(1), d: input(1), q: output(1) }, (io) =>
    io.q.assign(cell.flipFlop(io.strobe, io.d)),
  );
  const sim = simulate(loadNetlist(saved(elaborate(Strobed), "a.json")));
  sim.set({ d: 1 });
  sim.set({ strobe: 1 });
  expect(sim.get("q")).toBe(1n);
});

test("a netlist whose clock was unclear is still so when it has been saved", () => {
  const netlist = loadText("t.blif", ".inputs a b d\n.outputs p q\n.latch d p re a\n.latch d q re b\n.end");
  expect(() => simulate(loadNetlist(saved(netlist, "a.json")))).toThrow(/cannot tell which input is the clock/);
});

describe("a version that cannot be read", () => {
  const withVersion = (version) =>
    textOf(fixtureOf(1)).replace('"latchwork_format": 1', `"latchwork_format": ${version}`);
  const later = FORMAT_VERSION + 1;
  const refusal = `t.json:4: this file has format version ${later}, and this Latchwork reads up to ${FORMAT_VERSION}\n  Update Latchwork.`;

  test("is refused if it is later, however the rest is laid out", () => {
    expect(() => loadText("t.json", withVersion(later))).toThrow(refusal);
    expect(() => loadText("t.json", withVersion(later).replace('"cells": {', '"cells": [], "parts": {'))).toThrow(
      refusal,
    );
  });

  test.each([0, '"2.0"'])("is not taken for another tool's file if it is %s", (version) => {
    expect(() => loadText("t.json", withVersion(version))).toThrow(/t.json:4: .* has a damaged "latchwork_format"/);
  });
});
