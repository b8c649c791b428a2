import { elaborate, Random, simulate } from "latchwork";
import { bpru, bpvp, valueHybrid } from "latchwork/designs";
import { ValueTableModel } from "latchwork/models";
import { ReversalTable, ValueTable } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { chooseSettings } from "../../src/sweep/settings.js";
import { effort } from "../support/effort.js";
import { ENGINES } from "../support/helpers.js";
import { expectCleanMatch, expectFaultsFoundAndClockRate, randomSizes, testOf } from "../support/predictor-checks.js";

const DESIGNS = { valueHybrid, bpvp, bpru };

const TINY_VALUES = { valueIndexBits: 4, valueTagBits: 3, valueBits: 6 };
const TINY_HYBRID = { ...TINY_VALUES, selectorBits: 4, indexBits: 4, historyBits: 2, btbSetBits: 2, btbWays: 3 };
const TINY_BPVP = { ...TINY_VALUES, valueIndexBits: 5, threshold: 2, registerBits: 4 };
const TINY_BPRU = { ...TINY_BPVP, reversalSetBits: 2, reversalWays: 3, reversalTagBits: 5, pathBits: 5 };
const EVERY_OPTION = { compares: true, hybrid: true, indexBits: 4, historyBits: 3, counterInit: 3 };

/** A small size for each, and for each of its forms. */
const SMALL = {
  valueHybrid: [
    { ...TINY_HYBRID, values: "two-level", selector: "A" },
    TINY_HYBRID,
    { ...TINY_HYBRID, values: "last", selector: "A", valueTagBits: 0, counterInit: 2 },
    { ...TINY_HYBRID, values: "two-delta", selector: "A", threshold: 2 },
  ],
  bpvp: [{ ...TINY_BPVP, ...EVERY_OPTION }, TINY_BPVP],
  bpru: [
    { ...TINY_BPRU, ...EVERY_OPTION, reverseConfident: true, firstCount: 6 },
    TINY_BPRU,
    { ...TINY_BPRU, pathBits: 0, reversalWays: 1, firstCount: 2 },
  ],
};

describe.each(Object.keys(SMALL))("%s", (name) => {
  const predictor = DESIGNS[name];

  test.each(ENGINES)("matches its model on the %s engine, at its default size and small", (engine) => {
    const cycles = engine === "event" ? effort(100, 2000) : effort(700, 10_000);
    for (const sizes of [{}, ...SMALL[name]]) {
      const options = { engine, ...testOf(predictor, sizes, cycles) };
      expect(predictor.circuit(sizes), JSON.stringify(sizes)).toMatchModel(predictor.model(sizes), options);
    }
  });

  test("matches its model at random sizes, without a warning", () => {
    const random = new Random(7);
    for (let trial = 0; trial < effort(1, 20); trial++)
      expectCleanMatch(predictor, randomSizes(predictor, random), effort(700, 1500));
  });

  test("at least 70 in 100 stuck nets are detected, and it has a clock rate", () => {
    for (const sizes of [SMALL[name][0], {}].slice(0, effort(1, 2))) {
      expectFaultsFoundAndClockRate(elaborate(predictor.circuit(sizes)), predictor, sizes, 128, effort(2000, 20_000));
    }
  });
});

test.each([
  ["the wait for a steady stride", "valueHybrid", { values: "stride" }, SMALL.valueHybrid[3]],
  ["the operands' confidence", "valueHybrid", { threshold: 7 }, SMALL.valueHybrid[0]],
  ["the selector's history", "valueHybrid", { selectorHistoryBits: 3 }, TINY_HYBRID],
  ["evictions from the buffer", "valueHybrid", { btbWays: 7 }, {}],
  ["the producers' confidence", "bpvp", { threshold: 3 }, TINY_BPVP],
  ["compares", "bpvp", { compares: true }, TINY_BPVP],
  ["gshare's history", "bpvp", { historyBits: 2 }, SMALL.bpvp[0]],
  ["the reversal of confident inputs", "bpru", { reverseConfident: false }, SMALL.bpru[0]],
  ["a new entry's counter", "bpru", { firstCount: 4 }, SMALL.bpru[0]],
  ["the path", "bpru", { pathBits: 4 }, TINY_BPRU],
  ["evictions from the reversal table", "bpru", { reversalWays: 7 }, {}],
])("the stimulus reaches %s", (_, name, change, sizes) => {
  const predictor = DESIGNS[name];
  expect(predictor.circuit({ ...sizes, ...change })).not.toMatchModel(
    predictor.model(sizes),
    testOf(predictor, sizes, 1400),
  );
});

test.each([
  ["valueHybrid", {}, 2 * 16_384 * (1 + 18 + 4 + 65) + 32_768 + 32_768 + 8192 * 6],
  ["valueHybrid", { values: "two-level" }, 2 * (16_384 * (1 + 18 + 4 + 148) + 65_536) + 32_768 + 32_768 + 8192 * 6],
  ["bpvp", {}, 1024 * (1 + 22 + 4 + 96) + 64 * 65],
  ["bpru", { hybrid: true }, 1024 * (1 + 22 + 4 + 96) + 64 * 65 + 2 * 8192 + 16 * 8192 + 16],
])("%s costs what its tables hold, with %o", (name, sizes, bits) => {
  expect(DESIGNS[name].storageBits(sizes)).toBe(bits);
});

test.each([
  ["valueHybrid", {}],
  ["bpvp", {}],
  ["bpvp", { hybrid: [true] }],
  ["bpru", {}],
  ["bpru", { hybrid: [true] }],
])("a sweep of %s with %o has one setting for each budget", (name, given) => {
  const budgets = [2, 4, 32, 64].map((kilobytes) => kilobytes * 8192);
  const settings = chooseSettings(DESIGNS[name], given, budgets);
  expect(settings.map((setting) => setting.budgets)).toEqual(budgets.map((budget) => [budget]));
  expect(settings.at(-1).storageBits / budgets.at(-1)).toBeGreaterThan(0.9);
});

test("a sweep gives the reversal table the paper's 1024 sets of 32 KB", () => {
  const [{ parameters }] = chooseSettings(bpru, {}, [32 * 8192]);
  expect(parameters).toMatchObject({ valueIndexBits: 10, reversalSetBits: 10 });
});

// A branch shows only one bit of a guess, so the table is also compared on its own.
test.each(["last", "stride", "two-delta", "two-level"])("a %s table guesses as its model does", (kind) => {
  const options = { kind, indexBits: 1, tagBits: 1, valueBits: 4 };
  const [sim, model, random] = [simulate(ValueTable(options)), new ValueTableModel(options), new Random(3)];
  const [seen, expected] = [[], []];
  sim.reset();
  for (let burst = 0; burst < effort(40, 1000); burst++) {
    const [key, first, step] = [random.below(4), random.below(16), random.pick([0, random.below(16)])];
    const period = random.pick([2, 3, 5, 20]);
    for (let turn = 0; turn < 24; turn++) {
      const [value, train] = [(first + step * (turn % period)) % 16, random.chance(0.95)];
      sim.set({ key, value, train });
      seen.push(`${sim.get("predicted")} at ${sim.get("confidence")}`);
      expected.push(`${model.predict(key)} at ${model.confidence(key)}`);
      sim.tick();
      if (train) model.train(key, value);
    }
  }
  expect(seen).toEqual(expected);
  expect(seen.join()).toContain(kind === "two-level" ? "at 12" : "at 15");
});

test("the tables refuse options that they do not have", () => {
  const sizes = { indexBits: 2, tagBits: 0, valueBits: 8 };
  expect(() => ValueTable({ ...sizes, kind: "delta" })).toThrow(/kind cannot be "delta"\n.*"two-delta"/);
  expect(() => ValueTable(sizes)).toThrow(/kind cannot be/);
  expect(() => ReversalTable({ sets: 4 })).toThrow(/"sets"/);
  for (const firstCount of [0, 8, 1.5])
    expect(() => ReversalTable({ setBits: 1, ways: 2, tagBits: 5, pathBits: 0, valueBits: 8, firstCount })).toThrow(
      `"firstCount" of ReversalTable cannot be ${firstCount}`,
    );
});
