import { Random, traceRecord } from "latchwork";
import { cachedCorrelated as cached } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { outcomesAt, repeated, someBranches } from "../support/predictors.js";
import { answersOf, ask, directions, missesOf, recordsOf, run, trained } from "../support/record-models.js";

const KB = 8192;
const PROGRAM = someBranches(2000, 10).map(traceRecord);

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
    [{ scheme: "PAs", historyBits: 16, addressBits: 1, btbBits: 9 }, 4.5 + 32],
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
    const model = trained(cached, { scheme: "btc", btbBits: 3 }, [...branches, [0, false, 7], [8, false, 9]]);
    expect([0, 2, 4, 8].map((pc) => ask(model, pc))).toEqual([
      { prediction: true, predictedTarget: 0xffffff00 },
      { prediction: false, predictedTarget: 0 },
      { prediction: true, predictedTarget: 0xffffff04 },
      { prediction: false, predictedTarget: 0 },
    ]);
  });

  test("a branch that returns to the BTC starts from a miss and an empty local history", () => {
    const others = [2, 4, 6, 8].map((pc) => [pc, true]);
    const model = trained(cached, { scheme: "local", btbBits: 3, historyBits: 2 }, [...loop, ...others]);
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
