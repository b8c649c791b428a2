import { traceRecord } from "latchwork";
import { pathMgap as path } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { outcomesAt, repeated, someBranches } from "../support/predictors.js";
import { answersOf, ask, directions, missesOf, trained } from "../support/record-models.js";

const PROGRAM = someBranches(2000, 10).map(traceRecord);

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
