import { elaborate, Random } from "latchwork";
import * as designs from "latchwork/designs";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { effort } from "../support/effort.js";
import { ENGINES } from "../support/helpers.js";
import { expectCleanMatch, expectFaultsFoundAndClockRate, randomSizes, testOf } from "../support/predictor-checks.js";

const TINY_ADD_ON = {
  missTableSetBits: 1,
  missTableWays: 2,
  missCounterBits: 2,
  hardBranches: 3,
  patternBits: 2,
  failureBits: 2,
};

/** A small size for each, and for each of its forms. */
const SMALL = {
  bimodal: [{ indexBits: 3, counterBits: 3, counterInit: 1 }],
  gshare: [{ indexBits: 4, historyBits: 3, historyShift: "right", historyAlign: "bottom" }],
  twoLevel: [
    { scheme: "GAg", historyBits: 3 },
    { scheme: "GAs", historyBits: 2, addressBits: 2 },
    { scheme: "PAg", historyBits: 3, historyTableBits: 2, tagged: true, tagBits: 3, resetHistory: 5 },
    { historyBits: 3, addressBits: 1, historyTableBits: 2 },
  ],
  combining: [{ indexBits: 3, historyBits: 2 }],
  tournament: [{ indexBits: 4, historyBits: 3, choiceBits: 2, localHistoryBits: 3, historyTableBits: 2 }],
  agree: [{ indexBits: 4, btbBits: 2, tagBits: 3 }],
  filter: [{ indexBits: 4, btbBits: 3, tagBits: 2, runBits: 2, filteredHistory: false }],
  skewed: [
    { indexBits: 3, historyBits: 4 },
    { indexBits: 4, historyBits: 2, enhanced: true },
  ],
  bimodePlus: [{ indexBits: 3, choiceBits: 6 }],
  gsharePlus: [
    { indexBits: 7, historyBits: 5, firstShift: 4, secondShift: 2 },
    { indexBits: 7, biasTable: "history", firstShift: 4 },
    { indexBits: 7, biasTable: "simple" },
  ],
  missBias: [{ base: "gshare", indexBits: 4, ...TINY_ADD_ON }],
  aliasDetector: [{ indexBits: 4, historyBits: 2, backupBits: 2, watched: 3, counterInit: 1 }],
  historyFixup: designs.historyFixup.parameters.scheme.choices.map((scheme) => ({
    ...{ scheme, indexBits: 5, historyBits: 3, inFlight: 5 },
    ...(/^l/i.test(scheme) && { historyTableBits: 2 }),
  })),
};

describe.each(Object.keys(SMALL))("%s", (name) => {
  const predictor = designs[name];

  test.each(ENGINES)("matches its model on the %s engine, at its default size and small", (engine) => {
    for (const sizes of [{}, ...SMALL[name]]) {
      const options = { engine, ...testOf(predictor, sizes, effort(2000, 30_000)) };
      expect(predictor.circuit(sizes), JSON.stringify(sizes)).toMatchModel(predictor.model(sizes), options);
    }
  });

  test("matches its model at random sizes, without a warning", () => {
    const random = new Random(7);
    for (let trial = 0; trial < effort(6, 120); trial++)
      expectCleanMatch(predictor, randomSizes(predictor, random), 1500);
  });

  test("at least 70 in 100 stuck nets are detected, and it has a clock rate", () => {
    for (const sizes of [{}, ...SMALL[name].slice(0, effort(0, 99))]) {
      expectFaultsFoundAndClockRate(elaborate(predictor.circuit(sizes)), predictor, sizes, 128, effort(20_000, 50_000));
    }
  });
});

test.each([
  ["the filter's run", "filter", { runBits: 4 }],
  ["conflicts in agree's buffer", "agree", { btbBits: 11 }],
  ["the second index", "gsharePlus", { secondShift: 6 }],
  ["evictions from the watch list", "aliasDetector", { watched: 31 }],
  ["evictions of hard branches", "missBias", { hardBranches: 7 }],
  ["the failure counter", "missBias", { failureBits: 8 }],
  ["a full row of the future file", "historyFixup", { pendingBits: 3 }, { scheme: "L3" }],
])("the stimulus reaches %s", (_, name, change, sizes = {}) => {
  const predictor = designs[name];
  expect(predictor.circuit({ ...sizes, ...change })).not.toMatchModel(
    predictor.model(sizes),
    testOf(predictor, sizes, 30_000),
  );
});

test("the add-on wraps every built-in base", () => {
  for (const base of designs.missBias.parameters.base.choices) {
    const sizes = { base, indexBits: 4, ...TINY_ADD_ON };
    expect(designs.missBias.circuit(sizes), base).toMatchModel(
      designs.missBias.model(sizes),
      testOf(designs.missBias, sizes, 1000),
    );
  }
});

test.each([
  [
    "twoLevel",
    { scheme: "GAg", tagged: true },
    /"tagged" of two-level cannot be true\n.*only when scheme is PAg or PAs/,
  ],
  [
    "twoLevel",
    { historyBits: 0, addressBits: 0 },
    /"addressBits" of two-level cannot be 0\n.*from 1 \(1 - historyBits\)/,
  ],
  ["gshare", { counterInit: 4 }, /"counterInit" of gshare cannot be 4\n.*0 to 3 \(2\^counterBits - 1\)/],
  ["historyFixup", { pendingBits: 2 }, /only when scheme is L3/],
])("%s refuses %o", (name, sizes, message) => {
  expect(() => designs[name].circuit(sizes)).toThrow(message);
});
