import { bitsFor, defineModule, elaborate, input, output, Random, unsigned } from "latchwork";
import { cachedCorrelated, jrsConfidence, pathMgap, perceptronConfidence } from "latchwork/designs";
import { counterAfter, TwoPortTaggedTable } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { remainder } from "../../designs/predictors/perceptron-confidence/arithmetic.js";
import { chooseSettings } from "../../src/sweep/settings.js";
import { effort } from "../support/effort.js";
import { ENGINES } from "../support/helpers.js";
import { expectCleanMatch, expectFaultsFoundAndClockRate, randomSizes, testOf } from "../support/predictor-checks.js";

const designs = { jrsConfidence, perceptronConfidence, pathMgap, cachedCorrelated };

const DEFAULT = {};
const CACHED = { btbBits: 3, historyBits: 3 };

/** A small size for each, and for each of its forms. */
const SMALL = {
  jrsConfidence: [
    { indexBits: 4, counterBits: 3, threshold: 5, reverseBelow: 2, baseBits: 5, gateAt: 2, resolveCycles: 6 },
    { scheme: "plain", indexBits: 4, historyBits: 3, counterBits: 2, base: "gshare", baseBits: 4, baseHistoryBits: 2 },
    { scheme: "smith", baseBits: 4, counterInit: 3, gateAt: 3 },
    { scheme: "tyson", indexBits: 3, patternBits: 4, base: "bimodal", baseBits: 3, gateAt: 1 },
    ...[0, 3].map((patternMisses) => ({ scheme: "tyson", indexBits: 2, patternBits: 6, patternMisses, baseBits: 3 })),
  ],
  perceptronConfidence: [
    { rows: 4, weightBits: 3, historyBits: 5, baseBits: 4, threshold: -4, reversal: true, reverseAbove: 2, gateAt: 2 },
    { rows: 12, weightBits: 4, historyBits: 4, baseBits: 4, trainingThreshold: 6, counterInit: 0 },
    { training: "tnt", rows: 7, weightBits: 4, historyBits: 3, base: "gshare", baseBits: 4, trainingThreshold: 8 },
  ],
  pathMgap: [
    { entries: 6, pathLength: 1 },
    { entries: 8, history: "outcomes", pathLength: 3, allocate: "taken", targets: false },
    { entries: 5, history: "successors", replacement: "lru", targets: false },
  ],
  cachedCorrelated: [
    { ...CACHED, cacheBits: 4, targets: true },
    { ...CACHED, scheme: "local", cacheBits: 3 },
    { ...CACHED, scheme: "local", cacheBits: 4, accesses: 2, targets: true },
    { scheme: "btc", btbBits: 4 },
    ...["GAg", "GAp", "PAg", "PAp"].map((scheme) => ({ ...CACHED, scheme })),
    ...["GAs", "PAs"].map((scheme) => ({ ...CACHED, scheme, addressBits: 2, counterInit: 2, targets: true })),
  ],
};

/** The circuits that have thousands of cells at their default sizes get fewer cycles. */
const SHARE_AT_DEFAULT = { perceptronConfidence: 0.2, pathMgap: 0.2 };

describe.each(Object.keys(SMALL))("%s", (name) => {
  const predictor = designs[name];
  const netlists = new Map();
  const netlistAt = (sizes) =>
    netlists.get(sizes) ?? netlists.set(sizes, elaborate(predictor.circuit(sizes))).get(sizes);

  test.each(ENGINES)("matches its model on the %s engine, in every form", (engine) => {
    for (const sizes of SMALL[name]) {
      const options = { engine, ...testOf(predictor, sizes, effort(300, 4000)) };
      expect(netlistAt(sizes).warnings, JSON.stringify(sizes)).toEqual([]);
      expect(netlistAt(sizes), JSON.stringify(sizes)).toMatchModel(predictor.model(sizes), options);
    }
  });

  test.each(ENGINES.slice(0, effort(1, 2)))("matches its model on the %s engine at its default size", (engine) => {
    const cycles = effort(1000, 15_000) * (SHARE_AT_DEFAULT[name] ?? 1);
    expect(netlistAt(DEFAULT).warnings).toEqual([]);
    expect(netlistAt(DEFAULT)).toMatchModel(predictor.model(), { engine, ...testOf(predictor, {}, cycles) });
  });

  test("matches its model at random sizes, without a warning", () => {
    const random = new Random(7);
    for (let trial = 0; trial < effort(2, 30); trial++)
      expectCleanMatch(predictor, randomSizes(predictor, random), 800);
  });

  test("at least 70 in 100 stuck nets are detected, and it has a clock rate", () => {
    for (const sizes of [...SMALL[name].slice(0, effort(1, 99)), ...[DEFAULT].slice(0, effort(0, 1))]) {
      expectFaultsFoundAndClockRate(
        netlistAt(sizes),
        predictor,
        sizes,
        64,
        sizes === DEFAULT ? 20_000 : effort(1500, 3000),
      );
    }
  });
});

const [JRS, PERCEPTRON] = [SMALL.jrsConfidence[0], SMALL.perceptronConfidence[0]];

test.each([
  ["a full resetting counter", "jrsConfidence", { threshold: 14 }, {}, 4000],
  ["reversal by JRS", "jrsConfidence", { reverseBelow: 1 }, JRS],
  ["a history with one miss too many", "jrsConfidence", { patternMisses: 4 }, SMALL.jrsConfidence[5], 300],
  ["a shut gate", "jrsConfidence", { gateAt: 3 }, JRS],
  ["the limit of training", "perceptronConfidence", { trainingThreshold: 8 }, SMALL.perceptronConfidence[1]],
  ["saturated weights", "perceptronConfidence", { weightBits: 4 }, PERCEPTRON],
  ["reversal by a perceptron", "perceptronConfidence", { reverseAbove: 4 }, PERCEPTRON],
  ["the choice of victim", "pathMgap", { replacement: "lru" }, SMALL.pathMgap[0], 4000],
  ["misses that are not taken", "pathMgap", { allocate: "taken" }, SMALL.pathMgap[0]],
  ["evictions from the default branch target cache", "cachedCorrelated", { btbBits: 11 }, {}],
  ["evictions from the default prediction cache", "cachedCorrelated", { cacheBits: 13 }, {}, 8000],
  ["an eviction between two accesses", "cachedCorrelated", { accesses: 2 }, SMALL.cachedCorrelated[1]],
])("the stimulus reaches %s", (_, name, change, sizes, cycles = 2000) => {
  const predictor = designs[name];
  expect(predictor.circuit({ ...sizes, ...change })).not.toMatchModel(
    predictor.model(sizes),
    testOf(predictor, sizes, cycles),
  );
});

test("the stimulus makes the default path table evict entries that are wanted again", () => {
  const [usual, larger] = [pathMgap.model()(), pathMgap.model({ entries: 120 })()];
  let [cycles, differences] = [0, 0];
  for (const values of pathMgap.stimulus()) {
    const inputs = Object.fromEntries(Object.entries(values).map(([port, value]) => [port, BigInt(value)]));
    if (usual(inputs).prediction !== larger(inputs).prediction) differences++;
    if (++cycles === 2000) break;
  }
  expect(differences).toBeGreaterThan(0);
});

test.each([3, 96, 127, 2049, 4095])("the row of an address among %i is its true remainder", (rows) => {
  const Row = defineModule("Row", { pc: input(32), row: output(bitsFor(rows)) }, (io) =>
    io.row.assign(remainder(io.pc, rows)),
  );
  const edges = [0, rows - 1, rows, 2 ** 31, 2 ** 32 - 1];
  const stimulus = (random) => ({ pc: edges.pop() ?? random.word() });
  expect(Row).toMatchModel(
    () =>
      ({ pc }) => ({ row: pc % BigInt(rows) }),
    { stimulus, cycles: 300 },
  );
});

test.each([2, 3])("a new counter of %i bits starts weakly towards its first outcome", (width) => {
  const ports = { hit: input(1), counter: input(width), taken: input(1), next: output(width) };
  const Counter = defineModule("Counter", ports, (io) => io.next.assign(counterAfter(io.hit, io.counter, io.taken)));
  expect(Counter).toMatchModel(() => ({ hit, counter, taken }) => {
    const stepped = Math.max(0, Math.min(2 ** width - 1, Number(counter) + (taken ? 1 : -1)));
    return { next: hit ? stepped : 2 ** (width - 1) - (taken ? 0 : 1) };
  });
});

test.each([1, 3])("the second port of a table of %i ways sees the write of the same cycle", (ways) => {
  expect(TwoPortTaggedTable({ setBits: 1, tagBits: 3, ways, data: unsigned(4) })).toMatchModel(() => {
    const sets = [new Map(), new Map()];
    return ({ key, write, next, laterKey }) => {
      const set = sets[key % 2n];
      const data = set.get(key) ?? null;
      if (write) {
        set.delete(key);
        if (set.set(key, next).size > ways) set.delete([...set.keys()][0]);
      }
      const laterData = sets[laterKey % 2n].get(laterKey) ?? null;
      return { hit: data !== null, data, laterHit: laterData !== null, laterData };
    };
  });
});

test("a baseline too large for gates is refused, though its model starts", () => {
  const sizes = { scheme: "PAp", historyBits: 30 };
  expect(() => cachedCorrelated.circuit(sizes)).toThrow(
    /PAp cannot have 2\^40 counters.*\n.*historyBits of at most 14/,
  );
  expect(cachedCorrelated.start(sizes).predict({ pc: 1, kind: "conditional" }).prediction).toBe(false);
});

const PAPERS_BASE = 2 * (16_384 + 65_536 + 65_536);

test.each([
  ["jrsConfidence", {}, 8 * 4096 + PAPERS_BASE],
  ["jrsConfidence", { scheme: "smith", base: "gshare", baseBits: 10 }, 2048],
  ["jrsConfidence", { scheme: "tyson", indexBits: 4, base: "bimodal", baseBits: 4 }, 128 + 32],
  ["perceptronConfidence", {}, 8 * 4224 + PAPERS_BASE],
  ["pathMgap", {}, 100 * (1 + 32 + 18 + 32 + 2 + 7) + 18],
  ["pathMgap", { entries: 64, history: "successors", pathLength: 3, targets: false }, 64 * (1 + 32 + 24 + 2 + 6) + 24],
])("%s at %o costs %i bits", (name, sizes, bits) => {
  expect(designs[name].storageBits(sizes)).toBe(bits);
});

test.each([
  ["jrsConfidence", { indexBits: 13, baseBits: 16 }],
  ["perceptronConfidence", { rows: 128, baseBits: 16 }],
])("a sweep spends 64 KB on the paper's own %s", (name, sizes) => {
  expect(chooseSettings(designs[name], {}, [64 * 8192])).toMatchObject([{ parameters: sizes }]);
});
