import { defineRecordPredictor, Random, traceRecord } from "latchwork";
import { describe, expect, test } from "vitest";
import { storageBitsOf } from "../../designs/predictors/cached-correlated/cost.js";
import { CachedModel } from "../../designs/predictors/cached-correlated/model.js";
import { parameters as cachedParameters } from "../../designs/predictors/cached-correlated/parameters.js";
import { DOUBTED, REVERSED, TRUSTED } from "../../designs/predictors/confidence/model.js";
import { JrsModel } from "../../designs/predictors/jrs-confidence/model.js";
import { parameters as jrsParameters } from "../../designs/predictors/jrs-confidence/parameters.js";
import { PathModel } from "../../designs/predictors/path-mgap/model.js";
import { parameters as pathParameters } from "../../designs/predictors/path-mgap/parameters.js";
import { PerceptronEstimator, PerceptronModel } from "../../designs/predictors/perceptron-confidence/model.js";
import { parameters as perceptronParameters } from "../../designs/predictors/perceptron-confidence/parameters.js";
import { outcomesAt, repeated, someBranches } from "../support/predictors.js";

const KB = 8192;

const modelOnly = (Model, parameters, storageBits = () => 0) =>
  defineRecordPredictor({ name: Model.name, parameters, model: (values) => new Model(values), storageBits });
const jrs = modelOnly(JrsModel, jrsParameters);
const perceptron = modelOnly(PerceptronModel, perceptronParameters);
const path = modelOnly(PathModel, pathParameters);
const cached = modelOnly(CachedModel, cachedParameters, storageBitsOf);

const recordsOf = (branches) => branches.map(([pc, taken, target]) => traceRecord({ pc, taken, target }));
const answersOf = (model, records) => records.map((record) => [model.predict(record), model.update(record)][0]);
const run = (model, branches) => answersOf(model, recordsOf(branches));
const ask = (model, pc) => model.predict(traceRecord({ pc, taken: false }));

function trained(predictor, sizes, branches) {
  const model = predictor.start(sizes);
  run(model, branches);
  return model;
}

const directions = (answers) => answers.map(({ prediction }) => (prediction ? "T" : "N")).join("");
/** High, low, or low and reversed. */
const confidences = (answers) =>
  answers.map(({ lowConfidence, reversed }) => (lowConfidence ? (reversed ? "R" : "L") : "H")).join("");
/** The places of the mispredicted branches, from 1. */
const missesOf = (model, branches) =>
  run(model, branches).flatMap(({ prediction }, at) => (prediction === branches[at][1] ? [] : [at + 1]));

const PROGRAM = someBranches(2000, 10).map(traceRecord);

describe("the base predictor", () => {
  test.each([
    ["bimodal", [0, 16]],
    ["gshare", [1, 17]],
    ["combining", [0, 4, 8, 12, 16]],
  ])("%s of 16 counters, after one taken branch at 0", (base, expected) => {
    const history = base === "bimodal" ? {} : { baseHistoryBits: 1 };
    const model = trained(jrs, { base, baseBits: 4, ...history }, [[0, true]]);
    expect([...Array(18).keys()].filter((pc) => ask(model, pc).prediction)).toEqual(expected);
  });

  // Bimodal's counter goes 3, 2, 1, 2, 1. At the last branch gshare's is 2, but a chooser from 1 still picks bimodal.
  test.each([
    ["bimodal", "TTNTN"],
    ["gshare", "TTNTT"],
    ["combining", "TTNTN"],
  ])("%s with counters that start at 3", (base, expected) => {
    const sizes = { base, baseBits: 4, counterInit: 3, ...(base !== "bimodal" && { baseHistoryBits: 1 }) };
    for (const estimator of [jrs, perceptron])
      expect(directions(run(estimator.start(sizes), outcomesAt(0, "NNTNT")))).toBe(expected);
  });
});

describe("JRS, Smith and Tyson", () => {
  const oneCounter = { scheme: "plain", historyBits: 0, base: "bimodal" };

  test("confidence is high only after seven right predictions running", () => {
    const model = jrs.start({ ...oneCounter, counterBits: 3, threshold: 7 });
    expect(confidences(run(model, outcomesAt(5, "NNNNNNNNNTNN")))).toBe("LLLLLLLHHHLL");
  });

  // Only counter 4 has counted, and the history is 1. The base predicts taken at the addresses that were taken.
  test.each([
    ["plain", 8, [5]],
    ["enhanced", 8, [6]],
    ["enhanced", 7, [6, 7]],
  ])("the %s index after a taken branch at %i", (scheme, takenAt, trusted) => {
    const model = trained(jrs, { scheme, historyBits: 1, threshold: 1, base: "bimodal" }, [
      [4, false],
      [takenAt, true],
    ]);
    expect([...Array(16).keys()].filter((pc) => !ask(model, pc).lowConfidence)).toEqual(trusted);
  });

  test("Smith doubts counters 1 and 2", () => {
    expect(confidences(run(jrs.start({ scheme: "smith", base: "bimodal" }), outcomesAt(0, "TTTNNNN")))).toBe("LLHHLLH");
  });

  test("Smith follows the chooser from the bimodal counter, which stays weak, to gshare's", () => {
    const answers = run(jrs.start({ scheme: "smith", baseHistoryBits: 1 }), outcomesAt(0, "TNTNTN"));
    expect([directions(answers), confidences(answers)]).toEqual(["NTTNTN", "LLLHHH"]);
  });

  test("Tyson trusts 000, 011, 111, 110 and 101, whatever other branches do", () => {
    const branches = outcomesAt(0, "TTTNTNNNN").flatMap((branch) => [branch, [1, true]]);
    const answers = run(jrs.start({ scheme: "tyson", patternBits: 3 }), branches);
    expect(confidences(answers.filter((_, at) => at % 2 === 0))).toBe("HLHHHHLLH");
  });

  // The histories are 0000, 0001, 0011, 0111, 1111, 1110, 1100 and 1000.
  test.each([
    [0, "HLLLHLLL"],
    [1, "HLLHHHLL"],
    [2, "HLHHHHHL"],
  ])("Tyson forgives %i not taken in four", (patternMisses, expected) => {
    const model = jrs.start({ scheme: "tyson", patternBits: 4, patternMisses });
    expect(confidences(run(model, outcomesAt(0, "TTTTNNNN")))).toBe(expected);
  });

  test("a reversal does not change what the counter learns", () => {
    const answers = run(jrs.start({ ...oneCounter, threshold: 2, reverseBelow: 1 }), outcomesAt(0, "NNNTN"));
    expect([directions(answers), confidences(answers)]).toEqual(["TNNNT", "RLHHR"]);
  });

  test("the gate counts doubted branches in flight, but not reversed or trusted ones", () => {
    const model = jrs.start({ ...oneCounter, threshold: 3, reverseBelow: 1, gateAt: 2 });
    const fetch = () => [confidences(run(model, [[0, false]])), model.isGated()];
    expect([fetch(), fetch(), fetch()]).toEqual([
      ["R", false],
      ["L", false],
      ["L", true],
    ]);
    model.resolveLowConfidence();
    expect(fetch()).toEqual(["H", false]);
  });

  test("without gating the gate never shuts", () => {
    expect(trained(jrs, oneCounter, outcomesAt(0, "TNTN")).isGated()).toBe(false);
  });
});

describe("the perceptron estimator", () => {
  const estimatorOf = (sizes) => new PerceptronEstimator(perceptron.resolve({ rows: 1, ...sizes }));

  /** Every branch goes one way, and the base is right (+) or wrong (-) about it. */
  function lookups(estimator, taken, marks) {
    return [...marks].map((mark) => {
      const lookup = { y: estimator.perceptrons.output(0), verdict: estimator.judge(0) };
      estimator.train(0, taken === (mark === "+"), taken);
      return lookup;
    });
  }

  test("five right predictions and then eight wrong, under a history of 32 taken", () => {
    const estimator = estimatorOf({});
    for (let outcome = 0; outcome < 32; outcome++) estimator.perceptrons.push(true);
    const seen = lookups(estimator, true, "+++++--------");
    expect(seen.map(({ y }) => y)).toEqual([0, -33, -66, -99, -99, -99, -66, -33, 0, 33, 66, 99, 99]);
    expect(seen.map(({ verdict }) => verdict)).toEqual([...repeated(9, [TRUSTED]), ...repeated(4, [DOUBTED])]);
  });

  test("the combined scheme gates from -75 to 0 and reverses above", () => {
    const estimator = estimatorOf({ historyBits: 24, trainingThreshold: 75, threshold: -76, reversal: true });
    expect(lookups(estimator, false, "++++------").slice(4)).toEqual([
      { y: -100, verdict: TRUSTED },
      ...[-75, -50, -25, 0].map((y) => ({ y, verdict: DOUBTED })),
      { y: 25, verdict: REVERSED },
    ]);
  });

  test.each([
    ["++++", [0, -2, -3, -3]],
    ["----", [0, 2, 3, 3]],
  ])("weights of two bits stay within -2 and 1: %s", (marks, outputs) => {
    expect(lookups(estimatorOf({ weightBits: 2, historyBits: 1 }), false, marks).map(({ y }) => y)).toEqual(outputs);
  });

  test("an outcome moves through the history and out of it", () => {
    const { perceptrons } = estimatorOf({ historyBits: 2 });
    perceptrons.train(0, 1);
    perceptrons.push(true);
    perceptrons.train(0, 1);
    // The weights are now 2, 0 and -2.
    const outputAfter = (taken) => [perceptrons.push(taken), perceptrons.output(0)][1];
    expect([perceptrons.output(0), outputAfter(false), outputAfter(false)]).toEqual([4, 0, 4]);
  });

  test("96 rows are picked by a true modulo of the unsigned address", () => {
    const { perceptrons } = estimatorOf({ rows: 96 });
    perceptrons.train(0xffffffff, 1);
    expect([...Array(96).keys()].filter((pc) => perceptrons.output(pc) !== 0)).toEqual([63]);
  });

  // y is 0, -2, -4, -4, -4 and 0.
  test.each([
    [2, "LHHHHL"],
    [3, "LLHHHL"],
    [5, "LLLLLL"],
  ])("tnt learns the direction, and doubts |y| below %i", (threshold, expected) => {
    const model = perceptron.start({ training: "tnt", historyBits: 1, trainingThreshold: 3, threshold });
    const answers = run(model, outcomesAt(0, "NNNNTN"));
    expect([directions(answers), confidences(answers)]).toEqual(["NNNNNN", expected]);
  });

  test("reversal mends a base that is always wrong", () => {
    // The bimodal counter swings between 1 and 2. y is 0, 0, 2, 2, 4 and 4.
    const answers = run(perceptron.start({ base: "bimodal", historyBits: 1, reversal: true }), outcomesAt(0, "TNTNTN"));
    expect([directions(answers), confidences(answers)]).toEqual(["NTTNTN", "HHRRRR"]);
  });

  test("the weights do not depend on λ while |λ| <= T", () => {
    const outputsAt = (threshold) => {
      const estimator = estimatorOf({ rows: 16, threshold });
      return PROGRAM.map(({ pc, taken }) => [estimator.perceptrons.output(pc), estimator.train(pc, true, taken)][0]);
    };
    expect([outputsAt(-75), outputsAt(75)]).toEqual([outputsAt(0), outputsAt(0)]);
    expect(outputsAt(-150)).not.toEqual(outputsAt(0));
  });
});

test.each([
  ["JRS", jrs, [3, 7, 11, 15]],
  ["the perceptron", perceptron, [75, 25, 0, -25, -50, -75]],
])("the coverage of %s is monotone in λ", (_, predictor, thresholds) => {
  const covered = thresholds.map((threshold) =>
    answersOf(predictor.start({ threshold }), PROGRAM).flatMap(({ prediction, lowConfidence }, at) =>
      lowConfidence && prediction !== PROGRAM[at].taken ? [at] : [],
    ),
  );
  for (let next = 1; next < covered.length; next++)
    expect(covered[next - 1].filter((at) => !covered[next].includes(at))).toEqual([]);
  expect(covered[0].length).toBeLessThan(covered.at(-1).length);
});

describe("MGAp", () => {
  /** Whether what is learned of a branch after one path is found after another. */
  function sharesKey(sizes, first, second) {
    return ask(trained(path, sizes, [...first, [0x500, true], ...second]), 0x500).prediction;
  }

  test.each([
    ["path", false],
    ["successors", true],
  ])("a branch to the next branch, taken or not: does the %s history give one key? %s", (history, expected) => {
    expect(sharesKey({ history, pathLength: 1 }, [[0x10, true, 0x11]], [[0x10, false, 0x11]])).toBe(expected);
  });

  test("successors are the low 8 bits of wherever control went", () => {
    const sizes = { history: "successors", pathLength: 1 };
    expect(sharesKey(sizes, [[0x10, true, 0x140]], [[0x3f, false, 0x99]])).toBe(true);
    expect(sharesKey(sizes, [[0x10, true, 0x140]], [[0x10, true, 0x1c0]])).toBe(false);
  });

  test("a path of five keeps all 45 bits and no more", () => {
    const pathFrom = (...pcs) => [...pcs, 1, 2, 3, 4].map((pc) => [pc, true]);
    expect(sharesKey({ pathLength: 5 }, pathFrom(0x80), pathFrom(0))).toBe(false);
    expect(sharesKey({ pathLength: 5 }, pathFrom(0x55, 0x80), pathFrom(0xaa, 0x180))).toBe(true);
  });

  test.each([
    ["path", 1, 4, 5],
    ["outcomes", 1, 202, 3],
    ["outcomes", 9, 9, 12],
  ])("a branch that depends on its path, by %s of length %i", (history, pathLength, misses, entriesUsed) => {
    const model = path.start({ history, pathLength });
    const branches = repeated(100, [
      [0x10, true],
      [0x30, true],
      [0x20, true],
      [0x30, false],
    ]);
    expect(missesOf(model, branches)).toHaveLength(misses);
    expect(model.counts()).toEqual({ entriesUsed, evictions: 0 });
  });

  // Every successor ends in 00, so the history stays 0 and a branch has one entry.
  const stillHistory = { history: "successors", pathLength: 1 };
  const addressOf = (branch) => 0x100 * branch + 0xff;
  const visits = (branch, letters) => outcomesAt(addressOf(branch), letters).map((visit) => [...visit, 0x4000]);

  test.each([
    ["mpp", "4, 2, 9", ["TT", "TNN", "T"], 1],
    ["mpp", "4, 4, 3", ["TT", "TN", "TNN"], 2],
    ["mpp", "2, 2, 9", ["TN", "TNN", "T"], 0],
    ["mpp", "3, 6, 3", ["T", "T", "TNN"], 0],
    ["mpp", "4, 8", ["TT", "TT"], 0],
    ["lru", "4, 2, 9", ["TT", "TNN", "T"], 0],
  ])("%s replacement among products %s", (replacement, _, pasts, victim) => {
    const branches = [...pasts, "T"].flatMap((letters, branch) => visits(branch, letters));
    const model = trained(path, { ...stillHistory, replacement, entries: pasts.length }, branches);
    const lost = [...pasts.keys()].filter((branch) => ask(model, addressOf(branch)).predictedTarget === 0);
    expect([lost, model.counts().evictions]).toEqual([[victim], 1]);
  });

  test.each([
    ["all", 2],
    ["taken", 1],
  ])("allocating on %s misses", (allocate, entriesUsed) => {
    const model = trained(path, { ...stillHistory, allocate }, [...visits(0, "NN"), ...visits(1, "TN")]);
    expect(model.counts().entriesUsed).toBe(entriesUsed);
  });

  test("the target is that of the last taken visit", () => {
    const model = trained(path, stillHistory, [
      [0xff, true, 0x100],
      [0xff, true, 0xffffff00],
      [0xff, false, 0x300],
    ]);
    expect(ask(model, 0xff)).toEqual({ prediction: true, predictedTarget: 0xffffff00 });
  });

  test.each([1, 5])("a crowded table with paths of %i agrees with a list that is searched in full", (pathLength) => {
    const oldestFirst = [];
    let history = repeated(pathLength, [0]);
    const expected = PROGRAM.map(({ pc, taken }) => {
      const key = [pc, ...history].join();
      history = [...history.slice(1), 2 * (pc % 256) + Number(taken)];
      const found = oldestFirst.findIndex((entry) => entry.key === key);
      const products = oldestFirst.map(({ counter }, rank) => (rank + 1) * (counter + 1));
      const [hit] = found < 0 ? [] : oldestFirst.splice(found, 1);
      if (oldestFirst.length === 14) oldestFirst.splice(products.indexOf(Math.min(...products)), 1);
      const counter = hit ? Math.max(0, Math.min(3, hit.counter + (taken ? 1 : -1))) : 1 + Number(taken);
      oldestFirst.push({ key, counter });
      return { prediction: hit?.counter >= 2 };
    });
    const model = path.start({ entries: 14, pathLength });
    expect(directions(answersOf(model, PROGRAM))).toBe(directions(expected));
    expect(model.counts().evictions).toBeGreaterThan(100);
  });
});

describe("the cached correlated predictor", () => {
  const FORMS = [{ scheme: "global" }, { scheme: "local", accesses: 1 }, { scheme: "local", accesses: 2 }];
  const loop = repeated(20, outcomesAt(0x40, "TTN"));

  test.each([
    ["global", 10, [10.25, 12, 13.75]],
    ["global", 14, [51, 79, 107]],
    ["local", 10, [10.5, 14, 17.5]],
    ["local", 14, [51.25, 81, 110.75]],
  ])("the paper's Table 1: %s with 2^%i entries", (scheme, cacheBits, kilobytes) => {
    const costs = [2, 16, 30].map((historyBits) => cached.storageBits({ scheme, cacheBits, historyBits }) / KB);
    expect(costs).toEqual(kilobytes);
  });

  test.each([
    [{ scheme: "btc" }, 7],
    [{ scheme: "GAg", historyBits: 12 }, 7 + 1],
    [{ scheme: "GAs", historyBits: 12 }, 7 + 16],
    [{ scheme: "PAs", historyBits: 16, arrayBits: 1, btcBits: 9 }, 4.5 + 32],
    // The paper's "268 GB" is the arrays' size in millions of KB.
    [{ scheme: "PAp", historyBits: 30 }, 10.75 + 268_435_456],
  ])("the cost of %o", (sizes, kilobytes) => {
    expect(cached.storageBits(sizes) / KB).toBe(kilobytes);
  });

  test.each(FORMS)("a loop of three is learned in one pass: %o", (form) => {
    const model = cached.start({ ...form, historyBits: 2 });
    expect(missesOf(model, loop)).toEqual([1, 3]);
    expect(model.counts()).toEqual({ cacheHits: 56, cacheEntriesUsed: 4, cacheEvictions: 0 });
  });

  test("the BTC alone misses every exit of that loop", () => {
    expect(missesOf(cached.start({ scheme: "btc" }), loop)).toHaveLength(21);
  });

  test.each([1, 2])("without evictions, other branches do not change a local prediction: %i accesses", (accesses) => {
    const sizes = { scheme: "local", accesses, historyBits: 4 };
    const model = cached.start(sizes);
    const together = answersOf(model, PROGRAM);
    expect(model.counts().cacheEvictions).toBe(0);
    for (const pc of new Set(PROGRAM.map((record) => record.pc))) {
      const isOwn = (_, at) => PROGRAM[at].pc === pc;
      expect(directions(answersOf(cached.start(sizes), PROGRAM.filter(isOwn)))).toBe(
        directions(together.filter(isOwn)),
      );
    }
  });

  test.each([
    [1, "NN"],
    [2, "NT"],
  ])("with %i accesses, a loop's exit before and after its cache entry is evicted", (accesses, expected) => {
    const model = trained(cached, { scheme: "local", accesses, historyBits: 2, cacheBits: 3 }, loop.slice(0, -1));
    const before = ask(model, 0x40);
    run(
      model,
      [1, 2, 3, 4, 5, 6, 7, 8].map((pc) => [pc, true]),
    );
    expect(directions([before, ask(model, 0x40)])).toBe(expected);
  });

  test("a long history is folded: with two sets its parity picks one", () => {
    const model = trained(cached, { cacheBits: 3, historyBits: 8 }, repeated(12, [[0, true]]));
    expect(model.counts()).toEqual({ cacheHits: 3, cacheEntriesUsed: 8, cacheEvictions: 1 });
  });

  test("the BTC evicts the least recently used of four ways, and keeps taken targets", () => {
    const branches = [0, 2, 4, 6, 0].map((pc) => [pc, true, 0xffffff00 + pc]);
    const model = trained(cached, { scheme: "btc", btcBits: 3 }, [...branches, [0, false, 7], [8, false, 9]]);
    expect([0, 2, 4, 8].map((pc) => ask(model, pc))).toEqual([
      { prediction: true, predictedTarget: 0xffffff00 },
      { prediction: false, predictedTarget: 0 },
      { prediction: true, predictedTarget: 0xffffff04 },
      { prediction: false, predictedTarget: 0 },
    ]);
  });

  test("a branch that returns to the BTC starts from a miss and an empty local history", () => {
    const others = [2, 4, 6, 8].map((pc) => [pc, true]);
    const model = trained(cached, { scheme: "local", btcBits: 3, historyBits: 2 }, [...loop, ...others]);
    expect(directions(run(model, outcomesAt(0x40, "TTNT")))).toBe("NTNT");
  });

  test.each(["GAg", "GAs", "GAp", "PAg", "PAs", "PAp"])("%s has no default counter to fall back on", (scheme) => {
    expect(missesOf(cached.start({ scheme, historyBits: 2 }), loop)).toEqual([1, 2, 4]);
  });

  // The first branch misses the BTC. Taken ones have the histories 0, 1, 3, 3 and 3, and the others always 0.
  test.each([
    [0, "NNNNT", "NNN"],
    [1, "NNNTT", "NNN"],
    [2, "NTTTT", "NNN"],
    [3, "NTTTT", "NTN"],
  ])("a baseline's counters start at %i", (counterInit, ...expected) => {
    const answersTo = (outcomes) =>
      run(cached.start({ scheme: "GAg", historyBits: 2, counterInit }), outcomesAt(0, outcomes));
    expect(["TTTTT", "NNN"].map(answersTo).map(directions)).toEqual(expected);
  });

  test.each([
    ["PAp", 30, 31],
    ["GAs", 32, 33],
    ["global", 32, 1],
  ])("warming %s with k = %i to a branch that is always taken", (scheme, historyBits, misses) => {
    expect(missesOf(cached.start({ scheme, historyBits }), repeated(40, [[0xffffffff, true]]))).toHaveLength(misses);
  });

  describe.each([
    [3, 1],
    [30, 1],
    [30, 2],
  ])("at k = %i, from %i", (historyBits, counterInit) => {
    // The last two addresses share an array even where there is one for each entry of the BTC.
    const random = new Random(7);
    const records = recordsOf(
      Array.from({ length: 1500 }, () => [random.pick([1, 2, 0x12, 0x412]), random.chance(0.97)]),
    );

    test.each([
      ["GAg", 1],
      ["GAs", 16],
      ["GAp", 1024],
      ["PAg", 1],
      ["PAs", 16],
      ["PAp", 1024],
    ])("%s agrees with a dictionary of counters", (scheme, arrays) => {
      const [counters, histories, seen] = [new Map(), new Map(), new Set()];
      const expected = records.map(({ pc, taken }) => {
        const owner = scheme.startsWith("P") ? pc : "all";
        const history = histories.get(owner) ?? 0;
        const key = `${pc % arrays} ${history}`;
        const counter = counters.get(key) ?? counterInit;
        const prediction = seen.has(pc) && counter >= 2;
        seen.add(pc);
        counters.set(key, Math.max(0, Math.min(3, counter + (taken ? 1 : -1))));
        histories.set(owner, (2 * history + Number(taken)) % 2 ** historyBits);
        return { prediction };
      });
      expect(directions(answersOf(cached.start({ scheme, historyBits, counterInit }), records))).toBe(
        directions(expected),
      );
    });
  });
});
