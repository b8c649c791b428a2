// The tests I1 to I9 are on the gates here, and on the model in scalp-issuer-model.test.ts.
import { cell, compareWithModel, defineModule, faultCoverage, input, measure, output, simulate, wire } from "latchwork";
import { scalpIssuer } from "latchwork/designs";
import { anyOf } from "latchwork/parts";
import { describe, expect, test } from "vitest";
import { issueCell } from "../../designs/scalp-issuer/cells.js";
import { counterPorts } from "../../designs/scalp-issuer/layer-counter.js";
import { ParallelIssuer } from "../../designs/scalp-issuer/parallel.js";
import { UNITS } from "../../designs/scalp-issuer/parameters.js";
import { groupOf } from "../../designs/scalp-issuer/stimulus.js";
import { idealCycles } from "../support/ideal-issue.js";
import "latchwork/vitest";

const VARIANTS = ["sequential", "simplified", "full"];
const PARALLEL = VARIANTS.slice(1);
const circuits = Object.fromEntries(VARIANTS.map((variant) => [variant, scalpIssuer.circuit({ variant })]));
const SMALL = { columns: 3, chunkBits: 4, depth: 2, addressBits: 2 };
const BRANCH = 3;

/** A chunk whose low bits are its number in the stream. */
const chunk = (unit, number) => BigInt((unit << 9) | number);
const numberOf = (bits) => Number(bits & 511n);

function groupsOf(variant, units, extras = []) {
  const chunks = units.map(chunk);
  return Array.from({ length: units.length / 5 }, (_, at) =>
    groupOf(chunks.slice(5 * at, 5 * at + 5), variant === "full" ? (extras[at] ?? {}) : undefined),
  );
}

/** Without `outcomes`, no branch is taken. */
function start(
  variant,
  units,
  { extras = [], outcomes = units.filter((unit) => unit === BRANCH).fill(0), ...options } = {},
) {
  const sim = simulate(circuits[variant], options);
  sim.reset();
  const meter = measure(sim);
  sim.source("groups", groupsOf(variant, units, extras));
  if (variant === "full") sim.source("taken", outcomes);
  return { sim, meter };
}

/** The chunks on offer each time that the circuit rests, which are then all accepted together. */
function cyclesOf(variant, units) {
  const { sim } = start(variant, units);
  for (const cycles = []; ;) {
    sim.settle();
    const asking = UNITS.filter((unit) => sim.get(`${unit}_req`) === 1n);
    if (asking.length === 0) return cycles;
    cycles.push(asking.map((unit) => numberOf(sim.get(`${unit}_data_chunk`))).sort((a, b) => a - b));
    sim.set(Object.fromEntries(asking.map((unit) => [`${unit}_ack`, 1])));
    sim.settle();
    sim.set(Object.fromEntries(asking.map((unit) => [`${unit}_ack`, 0])));
  }
}

const sinksOf = (sim, units = UNITS) => Object.fromEntries(units.map((unit) => [unit, sim.sink(unit)]));
const numbersIn = (sinks) =>
  Object.values(sinks)
    .flatMap((tokens) => tokens.map((token) => numberOf(token.chunk)))
    .sort((a, b) => a - b);
const range = (count) => [...Array(count).keys()];
const repeat = (group, count) => range(count).flatMap(() => group);

describe.each(PARALLEL)("the %s issuer", (variant) => {
  // prettier-ignore
  test.each([
    ["I1", [0, 0, 2, 2, 1], [[0, 2, 4], [1, 3]]],
    ["I2", [0, 0, 0, 0, 0, 1, 1, 1, 1, 1], [[0], [1, 5], [2, 6], [3, 7], [4, 8], [9]]],
    ["I3", [0, 1, 0, 1, 2, 0, 1, 2, 3, 0], [[0, 1, 4], [2, 3], [5, 6, 7, 8], [9]]],
    ["I4", [0, 1, 0, 1, 2, 0, 1, 0, 2, 2], [[0, 1, 4], [2, 3], [5, 6, 8], [7, 9]]],
  ])("%s: issues in the thesis's groups", (_, units, cycles) => {
    expect(cyclesOf(variant, units)).toEqual(cycles);
  });

  test.each([
    [1, [0, 1, 2, 4, 3]],
    [2, [0, 0, 1, 2, 4]],
    [3, [0, 1, 0, 2, 0]],
    [4, [2, 2, 2, 2, 4]],
    [5, [4, 4, 4, 4, 4]],
  ])("I6: takes %i cycles for each group whose busiest unit has that many, over both laps", (busiest, group) => {
    expect(cyclesOf(variant, repeat(group, 14)).length - cyclesOf(variant, repeat(group, 7)).length).toBe(7 * busiest);
  });

  test("follows the sliding window on a long stream", () => {
    const units = range(200).map((at) => [0, 1, 2, 4][Math.floor(((at * at * 7919) % 1009) / 253)]);
    expect(cyclesOf(variant, units)).toEqual(idealCycles(units, 5).map((cycle) => cycle.toSorted((a, b) => a - b)));
  });

  test.each([2, 14, 31])(
    "I7: with chunk %i never acknowledged, goes no more than four past it, and then resumes",
    (stuck) => {
      const units = range(50).map((at) => (at === stuck ? 2 : [0, 1, 4][at % 3]));
      const { sim } = start(variant, units, { spread: 30, seed: stuck });
      const sinks = sinksOf(
        sim,
        UNITS.filter((unit) => unit !== "move"),
      );
      sim.settle();
      expect(numbersIn(sinks)).toEqual(range(stuck + 5).filter((at) => at !== stuck));
      sinks.move = sim.sink("move");
      sim.drain();
      expect(numbersIn(sinks)).toEqual(range(50));
    },
  );
});

const Cell = defineModule(
  "Cell",
  { layer: input(3), valid: input(1), mine: input(1), token: input(1), issue: output(1), pass: output(1) },
  (io) => {
    const shown = io.layer.bit(1).and(io.valid);
    const place = { name: "B0", shown, hidden: shown.not(), gone: io.layer.bit(2), mine: io.mine };
    const [busy, idle] = [wire("busy", 1), wire("idle", 1)];
    busy.assign(0);
    idle.assign(1);
    const { requests, token } = issueCell(place, undefined, io.token, { busy, idle });
    io.issue.assign(requests[0]);
    io.pass.assign(token);
  },
);

test("I5: a cell that is given the token acts as Table 6.2 says", () => {
  const action = (layer, valid, mine) => {
    const sim = simulate(Cell);
    sim.reset();
    sim.set({ layer, valid, mine });
    sim.settle();
    sim.set({ token: 1 });
    sim.settle();
    return `${sim.get("issue")}${sim.get("pass")}`;
  };
  const rows = (layer) => [0, 1].flatMap((valid) => [0, 1].map((mine) => action(layer, valid, mine)));
  expect({ previous: rows(1), this: rows(2), next: rows(4) }).toEqual({
    previous: ["00", "00", "00", "00"],
    this: ["00", "00", "01", "10"],
    next: ["01", "01", "01", "01"],
  });
});

test.each([1, 2, 4, 7])(
  "I8: deletes from a taken branch in chunk 1 to its target in chunk 3, %i groups on",
  (distance) => {
    const units = [0, BRANCH, ...range(5 * distance + 1).map((at) => at % 5), 1, 2];
    const extras = range(distance + 1).map((at) => ({ address: 40 + at, targets: at === distance ? [3] : [] }));
    const { sim, meter } = start("full", units, { extras, outcomes: [1], spread: 30 });
    const sinks = sinksOf(sim);
    sim.drain();
    expect(numbersIn(sinks)).toEqual([0, 1, 5 * distance + 3, 5 * distance + 4]);
    expect(sinks.branch).toEqual([
      { chunk: chunk(BRANCH, 1), hasImmediate: 0n, immediate: 0n, address: 40n, column: 1n },
    ]);
    for (const column of range(5)) {
      expect(meter.channel(`fifo.column${column}`).tokens).toBe(distance + 1);
      expect(sim.probe(`fifo.column${column}_req`)).toBe(0n);
    }
  },
);

test("nothing after a branch is issued until its outcome has come", async () => {
  const { sim } = start("full", [0, BRANCH, 1, 2, 4], { outcomes: [] });
  const sinks = sinksOf(sim);
  sim.settle();
  expect(numbersIn(sinks)).toEqual([0, 1]);
  await sim.send("taken", 0);
  sim.drain();
  expect(numbersIn(sinks)).toEqual(range(5));
});

// prettier-ignore
const PATTERNS = [[], [0], [1], [2], [3], [4], [0, 2], [0, 3], [0, 4], [1, 3], [1, 4], [2, 4], [0, 2, 4]];

test.each(PATTERNS.map((owners) => [owners]))(
  "I9: immediates after the chunks %j go with their owners, whatever they look like",
  (owners) => {
    for (const code of range(8)) {
      const owner = [0, 1, BRANCH][code % 3];
      const units = range(10).map((at) => (owners.includes(at) ? owner : owners.includes(at - 1) ? code : 2));
      const outcomes = owner === BRANCH ? owners.map(() => 0) : [];
      const { sim } = start("full", units, { extras: [{ immediates: owners }], outcomes });
      const sinks = sinksOf(sim);
      sim.drain();
      expect(numbersIn(sinks)).toEqual(range(10).filter((at) => !owners.includes(at - 1)));
      expect(sinks[UNITS[owner]]).toMatchObject(
        owners.map((at) => ({ chunk: chunk(owner, at), hasImmediate: 1n, immediate: chunk(code, at + 1) })),
      );
    }
  },
);

describe.each(VARIANTS)("the %s issuer matches its model", (variant) => {
  const check = (sizes, options) => {
    const given = { ...sizes, variant };
    const circuit = Object.keys(sizes).length > 0 ? scalpIssuer.circuit(given) : circuits[variant];
    for (const seed of options.seeds)
      expect(circuit).toMatchModel(scalpIssuer.model(given), {
        stimulus: scalpIssuer.stimulus(given, seed),
        seed,
        cycles: 100,
        spread: 30,
        ...options.more,
      });
    expect(circuit).toMeetTiming({ spread: 30 });
  };

  test("with delays spread by 30% and stalling sinks", () => check({}, { seeds: [1, 2, 3, 4, 5, 6] }));
  test("with sinks that never stall", () => check({}, { seeds: [7, 8], more: { stall: 0 } }));
  test("with the generic delays", () => check({}, { seeds: [9], more: { delays: "generic" } }));
  test("at its smallest", () => check(SMALL, { seeds: [1, 2, 3] }));
  test("at its widest", () => check({ columns: 8, chunkBits: 5, depth: 2 }, { seeds: [1] }));
});

test("its stimulus shows 85% of stuck-at faults", () => {
  const options = { stimulus: scalpIssuer.stimulus(), cycles: 200, faults: 100 };
  expect(faultCoverage(circuits.full, scalpIssuer.model(), options).detected).toBeGreaterThanOrEqual(85);
});

/** Gate delays for each group, with sources and sinks that answer at once. */
function gateDelaysPerGroup(variant, group, extras) {
  const units = repeat(group, 30);
  const { sim, meter } = start(variant, units, { extras: range(30).map(() => extras) });
  sinksOf(sim);
  sim.drain();
  const { tokens, cycleTime } = meter.channel(UNITS[Math.min(4, group[0])]);
  return (cycleTime.mean * tokens) / 30 / 100;
}

test("the parallel issuers beat the sequential one on evenly spread groups, and slow down with the busiest unit", () => {
  const [sequential, simplified, full] = VARIANTS.map((variant) => gateDelaysPerGroup(variant, [0, 1, 2, 3, 4]));
  expect(simplified).toBeLessThan(sequential / 2);
  expect(full).toBeLessThan(sequential);
  expect(simplified).toBeLessThan(full);
  expect(gateDelaysPerGroup("simplified", [0, 0, 0, 0, 0])).toBeGreaterThan(2 * simplified);
});

describe("a column's counter", () => {
  /** Its layer steps when `step` rises: rightly when the handshake is over, or wrongly with the acknowledge. */
  const Counter = (step) => (takers) =>
    defineModule("Counter", counterPorts(takers), (io) => {
      const [layer, taken] = [wire("layer", 3), anyOf(io.takers.bits())];
      const [notGone, now] = [cell.not(io.gone), step(io.column.req, taken)];
      for (const at of [0, 1, 2]) {
        const [before, after] = [(at + 2) % 3, (at + 1) % 3];
        io.gone
          .bit(at)
          .assign(cell.cElement(notGone.bit(after), { rise: [io.shown.bit(at), taken], reset: Number(at === 2) }));
        layer
          .bit(at)
          .assign(cell.cElement(notGone.bit(at), { rise: [io.gone.bit(before), now], reset: Number(at === 0) }));
      }
      io.shown.assign(cell.and(layer, io.column.req.repeat(3)));
      io.hidden.assign(cell.not(io.shown));
      io.column.ack.assign(cell.nor(...layer.bits()));
    });
  const sizes = scalpIssuer.resolve({ variant: "simplified" });
  const run = (step) =>
    compareWithModel(ParallelIssuer(sizes, Counter(step)), scalpIssuer.model(sizes), {
      stimulus: scalpIssuer.stimulus(sizes),
      cycles: 50,
    });

  test("works when it steps after the request has fallen", () => {
    expect(run((request, taken) => cell.nor(request, taken))).toMatchObject({
      compared: 250,
      mismatches: 0,
      violations: 0,
    });
  });

  test("is caught when it steps on the wrong edge, as the acknowledge rises", () => {
    const { firstViolation } = run((_, taken) => cell.buf(taken));
    expect(firstViolation.message).toMatch(/deadlock at [\d.]+ ns \(seed 1\)[^]*waits for "counter0" to acknowledge/);
  });
});
