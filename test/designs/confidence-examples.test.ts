import { traceRecord } from "latchwork";
import { jrsConfidence as jrs, perceptronConfidence as perceptron } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { DOUBTED, REVERSED, TRUSTED } from "../../designs/predictors/confidence/model.js";
import { PerceptronEstimator } from "../../designs/predictors/perceptron-confidence/model.js";
import { outcomesAt, repeated, someBranches } from "../support/predictors.js";
import { answersOf, ask, directions, run, trained } from "../support/record-models.js";

/** High, low, or low and reversed. */
const confidences = (answers) =>
  answers.map(({ lowConfidence, reversed }) => (lowConfidence ? (reversed ? "R" : "L") : "H")).join("");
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
