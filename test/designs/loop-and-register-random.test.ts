import { defineModule, elaborate, input, output, predictTrace, Random } from "latchwork";
import { backwardBranch, registerMetapredictor } from "latchwork/designs";
import { ContextTable } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import {
  product,
  ranged,
  saturated,
  signedRange,
  sum,
  term,
} from "../../designs/predictors/register-metapredictor/ranged-numbers.js";
import { chooseSettings } from "../../src/sweep/settings.js";
import { effort } from "../support/effort.js";
import { ENGINES } from "../support/helpers.js";
import { expectCleanMatch, expectFaultsFoundAndClockRate, randomSizes, testOf } from "../support/predictor-checks.js";

const LOOPS = { entryBits: 2, valueBits: 6 };
const GSHARE = { indexBits: 4, historyBits: 3 };
const WRITES = { registers: "1,22,29", valueBits: 4 };

/** A small size for each scheme. */
const SMALL = {
  sniffing: { ...LOOPS, ...GSHARE, stepBits: 3, registerBits: 2, counterInit: 2 },
  resolved: { ...LOOPS, ...GSHARE, stepBits: 3, counterInit: 0 },
  precomputed: { ...LOOPS, registerBits: 2, distance: 2 },
  difference: { ...LOOPS, ...GSHARE, cacheBits: 2, counterInit: 3 },
  heuristic: { ...WRITES, depth: 5, historyBits: 4, threshold: 3 },
  automaton: { ...WRITES, depth: 5, threshold: 1 },
  neural: { ...WRITES, depth: 4, historyBits: 1, outputTenths: 4, rateTenths: 9 },
  fixed: { ...WRITES, depth: 4 },
  last: WRITES,
  stride: WRITES,
  context: { ...WRITES, depth: 7, order: 2 },
};

const SCHEMES = [backwardBranch, registerMetapredictor].flatMap((predictor) =>
  predictor.parameters.scheme.choices.map((scheme) => [scheme, predictor]),
);
const predictorOf = (scheme) => new Map(SCHEMES).get(scheme);
const small = (scheme) => ({ scheme, ...SMALL[scheme] });
const IS_THOROUGH = effort(0, 1) > 0;

describe.each(SCHEMES)("%s", (scheme, predictor) => {
  const isNetwork = scheme === "neural";
  const isLarge = (sizes) => isNetwork || (Object.keys(sizes).length === 1 && scheme !== "difference");
  const sizesToTry = [small(scheme), ...(IS_THOROUGH ? [{ scheme }] : [])];
  const netlists = new Map();
  const netlistOf = (sizes) =>
    netlists.get(sizes) ?? netlists.set(sizes, elaborate(predictor.circuit(sizes))).get(sizes);

  test.each(ENGINES)("matches its model on the %s engine, without a warning", (engine) => {
    for (const sizes of sizesToTry) {
      const isSlow = engine === "event" && isLarge(sizes);
      const cycles = isSlow ? effort(40, isNetwork ? 40 : 400) : effort(500, 4000);
      expect(netlistOf(sizes).warnings).toEqual([]);
      const options = { engine, ...testOf(predictor, sizes, cycles) };
      expect(netlistOf(sizes), JSON.stringify(sizes)).toMatchModel(predictor.model(sizes), options);
    }
  });

  test.runIf(IS_THOROUGH || !isNetwork)("matches its model at random sizes, without a warning", () => {
    const random = new Random(7);
    for (let trial = 0; trial < (isNetwork ? 1 : effort(1, 8)); trial++)
      expectCleanMatch(
        predictor,
        randomSizes(predictor, random, {
          scheme,
          ...(isNetwork && { historyBits: 2 }),
          ...("registers" in predictor.parameters && { registers: random.pick(["0", "127", "3,64", "0..4"]) }),
        }),
        600,
      );
  });

  test.runIf(IS_THOROUGH || !isNetwork)("at least 70 in 100 stuck nets are detected, and it has a clock rate", () => {
    for (const sizes of sizesToTry.slice(0, isNetwork ? 1 : 2)) {
      expectFaultsFoundAndClockRate(
        netlistOf(sizes),
        predictor,
        sizes,
        64,
        sizes === sizesToTry[0] ? effort(2500, 5000) : 30_000,
      );
    }
  });
});

test.each([
  ["the width of a step", "sniffing", { stepBits: 4 }],
  ["conflicts between loops", "sniffing", { entryBits: 3 }],
  ["the width of a step", "resolved", { stepBits: 4 }],
  ["evictions", "precomputed", { entryBits: 3 }],
  ["a write that is just too late", "precomputed", { distance: 3 }],
  ["a write that is just in time", "precomputed", { distance: 1 }],
  ["conflicts between rare events", "difference", { cacheBits: 3 }],
  ["the oldest value", "context", { depth: 8 }],
  ["the longest context", "context", { order: 3 }],
  ["the oldest hit", "heuristic", { historyBits: 5 }],
  ["the threshold", "automaton", { threshold: 2 }],
  ["the threshold", "neural", { outputTenths: 5 }],
  ["the learning rate", "neural", { rateTenths: 3 }],
  ["the first weights", "neural", { seed: 2 }],
])("the stimulus reaches %s, in %s", (_, scheme, change) => {
  // Two models, so that no circuit need be built; the tests above tie each circuit to its model.
  const [predictor, sizes] = [predictorOf(scheme), small(scheme)];
  const [usual, changed] = [sizes, { ...sizes, ...change }].map((each) => predictor.model(each)());
  const cycles = predictor.stimulus(sizes)[Symbol.iterator]();
  const differs = () => {
    const inputs = Object.fromEntries(Object.entries(cycles.next().value).map(([name, bits]) => [name, BigInt(bits)]));
    return JSON.stringify(usual(inputs)) !== JSON.stringify(changed(inputs));
  };
  expect(Array.from({ length: 3000 }).some(differs)).toBe(true);
});

test.each([
  [1, { first: [100, 0], steps: [0, 1], visits: 100 }],
  [2, { first: [0, 50], steps: [1, -1], visits: 25 }],
])(
  "the gates answer all but the first visit of the paper's loop %i, and rightly",
  async (_, { first, steps, visits }) => {
    const records = first.map((result, at) => ({ pc: at, destination: at + 1, result }));
    for (let visit = 1; visit <= visits; visit++) {
      const [valueA, valueB] = first.map((value, at) => value + visit * steps[at]);
      records.push({ pc: 2, destination: 1, result: valueA }, { pc: 3, destination: 2, result: valueB });
      records.push({
        pc: 4,
        target: 2,
        condition: "ne",
        registerA: 1,
        registerB: 2,
        valueA,
        valueB,
        taken: visit < visits,
      });
    }
    // The one miss is gshare's, on the first visit.
    expect(await predictTrace(backwardBranch, records, { gates: true })).toMatchObject({
      mispredictions: 1,
      mismatches: 0,
      counts: { answers: visits - 1, wrongAnswers: 0 },
    });
  },
);

describe("ContextTable", () => {
  const RUNS = [1, 1, 1, 2, 3, 1, 1, 1, 2, 3, 1, 1, 1];

  test.each([
    ["the longest match", { order: 3 }, RUNS, 2],
    ["the commonest successor", { order: 1 }, RUNS, 1],
    ["the most recent of equals", { order: 1 }, [7, 4, 7, 5, 7], 5],
    ["nothing from a value that has left", { depth: 3 }, [7, 4, 5, 7], undefined],
    ["nothing from the zeros of an empty entry", {}, [0], undefined],
  ])("predicts %s", (_, options, values, predicted) => {
    const stimulus = [...values, 0].map((value) => ({ index: 1, train: 1, value }));
    const answers = [...values.map(() => ({})), { hasValue: Number(predicted !== undefined), predicted }];
    const model = () => {
      let cycle = 0;
      return () => {
        const { hasValue = null, predicted = null } = answers[cycle++];
        return { hasValue, predicted };
      };
    };
    expect(ContextTable({ indexBits: 1, depth: 16, valueBits: 3, ...options })).toMatchModel(model, { stimulus });
  });

  test.each([
    [{ depth: 1 }, /"depth" of ContextTable cannot be 1\n.*from 2 up/],
    [{ order: 0 }, /"order" of ContextTable cannot be 0\n.*from 1 up/],
    [{ oder: 2 }, /oder/],
  ])("refuses %o", (options, message) => {
    expect(() => ContextTable({ indexBits: 1, depth: 4, valueBits: 3, ...options })).toThrow(message);
  });
});

test("the network's sums are exact and saturate, which its weights seldom do", () => {
  const ports = { a: input(4), b: input(4), c: input(3), narrow: output(4), wide: output(9) };
  const circuit = defineModule("Sums", ports, (io) => {
    const [a, b] = [io.a, io.b].map((bits) => ranged(bits, signedRange(4)));
    const total = sum([product(a, b), product(a, ranged(io.c, { least: 0, most: 7 })), product(b, 5), term(2)], 2);
    io.narrow.assign(saturated(total, 4));
    io.wide.assign(saturated(total, 9));
  });
  const model = () => (inputs) => {
    const [a, b] = [inputs.a, inputs.b].map((bits) => Number(BigInt.asIntN(4, bits)));
    const total = (a * b + a * Number(inputs.c) + 5 * b + 2) >> 2;
    return { narrow: Math.max(-8, Math.min(7, total)) & 15, wide: total & 511 };
  };
  const stimulus = Array.from({ length: 2 ** 11 }, (_, all) => ({ a: all & 15, b: (all >> 4) & 15, c: all >> 8 }));
  expect(circuit).toMatchModel(model, { stimulus });
});

test("costs are the papers' own, with the parts that they build on", () => {
  expect(backwardBranch.storageBits({ registerBits: 5, stepBits: 8 })).toBe(16 * (109 + 2 * 8) + 2 * 4096);
  const components = 32 + 65 + 16 * 32;
  for (const [scheme, own] of Object.entries({ heuristic: 9, automaton: 6, neural: 9 + 120 * 16 }))
    expect(registerMetapredictor.storageBits({ scheme, registers: "1,22,29,31" })).toBe(4 * (components + own));
});

test.each(SCHEMES)("a sweep of %s tries one setting for each budget", (scheme, predictor) => {
  const settings = chooseSettings(predictor, { scheme: [scheme] });
  // Two have nothing to grow, and the network's weights outweigh any depth.
  expect(settings.length).toBeGreaterThanOrEqual(["last", "stride", "neural"].includes(scheme) ? 1 : 3);
  const budgets = settings.flatMap((setting) => setting.budgets);
  expect(new Set(budgets).size).toBe(budgets.length);
});
