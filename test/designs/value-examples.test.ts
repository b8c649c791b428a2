import { conditionHolds, ReversalTableModel, ValueTableModel } from "latchwork/models";
import { describe, expect, test } from "vitest";
import { BpruModel } from "../../designs/predictors/bpru/model.js";
import { parameters as bpruParameters } from "../../designs/predictors/bpru/parameters.js";
import { reversalBound } from "../../designs/predictors/bpru/reversal-bound.js";
import { BpvpModel } from "../../designs/predictors/bpvp/model.js";
import { parameters as bpvpParameters } from "../../designs/predictors/bpvp/parameters.js";
import { ValueHybridModel } from "../../designs/predictors/value-hybrid/model.js";
import { parameters as hybridParameters } from "../../designs/predictors/value-hybrid/parameters.js";
import { traceRecord } from "../../src/formats/trace/records.js";
import { resolveParameters } from "../../src/testing/parameters.js";

const valueHybrid = (given) => new ValueHybridModel(resolveParameters("value-hybrid", hybridParameters, given));
const bpvp = (given) => new BpvpModel(resolveParameters("bpvp", bpvpParameters, given));
const bpru = (given) => new BpruModel(resolveParameters("bpru", bpruParameters, given));

const repeated = (times, items) => new Array(times).fill(items).flat();
const upTo = (last) => Array.from({ length: last }, (_, at) => at + 1);
const write = (pc, result, destination = 1) => traceRecord({ pc, destination, result });
/** Compares register 1 with a constant, unless `more` names a second register. */
const branch = (pc, condition, valueA, valueB, more = {}) =>
  traceRecord({
    pc,
    condition,
    registerA: 1,
    valueA,
    valueB,
    taken: conditionHolds(condition, valueA, valueB),
    ...more,
  });

/** `where` gives the numbers, from 1, of the branches that have a flag. */
function run(model, records) {
  const answers = [];
  for (const record of records) {
    if (record.kind === "conditional") {
      const answer = model.predict(record);
      answers.push({ ...answer, missed: answer.prediction !== record.taken });
    }
    model.update(record);
  }
  return { counts: model.counts(), where: (flag) => upTo(answers.length).filter((at) => answers[at - 1][flag]) };
}

describe("value tables", () => {
  const KEY = 5;
  const tableOf = (kind, more = {}) => new ValueTableModel({ kind, indexBits: 2, ...more });
  /** What the table says before each value. */
  const before = (table, values, read = "predict") =>
    values.map((value) => [table[read](KEY), table.train(KEY, value)][0]);
  const after = (table, values) => {
    before(table, values);
    return [table.predict(KEY), table.confidence(KEY)];
  };

  test.each([
    ["last", [0, 2, 4, 6, 8, 2, 4, 6, 8, 2, 4, 6]],
    ["stride", [0, 2, 4, 8, 10, 2, 4, 8, 10, 2, 4, 8]],
    ["two-delta", [0, 2, 4, 8, 10, 4, 6, 8, 10, 4, 6, 8]],
    // The 11th value is the first to follow six slots that were seen before; until then empty rows pick slot 0.
    ["two-level", [0, 2, 2, 2, 2, 2, 2, 2, 2, 2, 6, 8]],
  ])("%s on 2, 4, 6, 8 three times", (kind, guesses) => {
    expect(before(tableOf(kind), repeated(3, [2, 4, 6, 8]))).toEqual(guesses);
  });

  test("confidence ignores a lucky miss, stops at 15 and is cleared by a wrong guess", () => {
    const confidences = before(tableOf("last"), [...repeated(18, [0]), 1, 1, 1], "confidence");
    expect(confidences).toEqual([0, 0, ...upTo(15), 15, 15, 0, 1]);
  });

  test("values wrap at their width and come back unsigned", () => {
    expect(after(tableOf("two-delta", { valueBits: 4 }), [4, 9, 14, 19, 24])).toEqual([13, 2]);
    expect(after(tableOf("stride"), [2, 1, 0])).toEqual([2 ** 32 - 1, 0]);
  });

  test.each([
    [1, [0, 0, 50]],
    [0, [40, 50, 50]],
  ])("two keys on one entry, with %i tag bits", (tagBits, expected) => {
    const table = tableOf("stride", { tagBits });
    before(table, [10, 20, 30]);
    const foreign = table.predict(KEY + 4);
    table.train(KEY + 4, 50);
    expect([foreign, table.predict(KEY), table.predict(KEY + 4)]).toEqual(expected);
  });

  test("a two-level counter rises by 3 up to 12 and falls by 1", () => {
    const table = tableOf("two-level");
    expect(before(table, repeated(7, [7]), "confidence")).toEqual([0, 0, 3, 6, 9, 12, 12]);
    // The 9 takes 1 from slot 0 in row 0, and six 7s lead back to that row.
    expect(after(table, [9, ...repeated(6, [7])])).toEqual([7, 11]);
  });

  test("a fifth value replaces the least recently used of four", () => {
    // The 1 is refreshed, so the 5 takes slot 1 from the 2. The 7th of the 5s trains the row of six 1s.
    const table = tableOf("two-level");
    expect(after(table, [1, 2, 3, 4, 1, ...repeated(7, [5])])).toEqual([5, 3]);
    // Six 1s lead to row 0, which has seen only slot 1 follow.
    expect(after(table, repeated(6, [1]))).toEqual([5, 3]);
  });

  test("a new two-level entry has zeros in its other slots, and inherits the shared counters", () => {
    const table = tableOf("two-level");
    before(table, [7, 9]);
    table.train(KEY + 4, 8);
    expect([table.predict(KEY + 4), table.confidence(KEY + 4)]).toEqual([0, 3]);
  });

  test.each([
    [{ kind: "context" }, 'kind cannot be "context"'],
    [{ indexBits: 25 }, '"indexBits" of ValueTableModel cannot be 25'],
    [{ tagBits: 31 }, '"tagBits" of ValueTableModel cannot be 31'],
    [{ valueBits: 33 }, '"valueBits" of ValueTableModel cannot be 33'],
  ])("%j is refused", (shape, message) => {
    expect(() => tableOf("last", shape)).toThrow(message);
  });
});

describe("the operand-value hybrid", () => {
  test.each([
    ["stride", [1]],
    ["last", [1, 10, 11, 20, 21, 30]],
  ])("%s guesses alone on three runs of bne i, 10", (kind, misses) => {
    const [counters, limits] = [0, 1].map(() => new ValueTableModel({ kind, indexBits: 14 }));
    const missed = repeated(3, upTo(10)).map((i) => {
      const guess = conditionHolds("ne", counters.predict(0x40), limits.predict(0x40));
      counters.train(0x40, i);
      limits.train(0x40, 10);
      return guess !== (i !== 10);
    });
    expect(upTo(30).filter((at) => missed[at - 1])).toEqual(misses);
  });

  // Without history, gshare misses the first branch and every exit. The first exit turns the selector to the values.
  const loops = (times, length) =>
    repeated(times, upTo(length)).map((i) => branch(0x40, "ne", i, length, { registerB: 2 }));
  const selectorA = { selector: "A", historyBits: 0 };

  test.each([
    // The stride is steady from i = 4, so at i = 10 it has been right six times.
    [6, [1, 10], [20, 30]],
    [7, [1, 10, 20, 30], []],
  ])("selector A with a threshold of %i", (threshold, misses, overrides) => {
    const { where, counts } = run(valueHybrid({ ...selectorA, threshold }), loops(3, 10));
    expect([where("missed"), where("overridden")]).toEqual([misses, overrides]);
    expect(counts).toEqual({ overrides: overrides.length, gshareMisses: 4, idealMisses: 1 });
  });

  test.each([
    [0, [20, 30]],
    [1, [30]],
  ])("selector A holds the second operand to a threshold of %i too", (threshold, overrides) => {
    // The limit goes 13, 12, 11, 10, so at branch 20 it is guessed right, but with no confidence.
    const closing = [7, 8, 9].map((i) => branch(0x40, "ne", i, 20 - i, { registerB: 2 }));
    const records = loops(3, 10).toSpliced(16, 3, ...closing);
    expect(run(valueHybrid({ ...selectorA, threshold }), records).where("overridden")).toEqual(overrides);
  });

  test("selector B asks for no confidence, but must learn each history apart", () => {
    // The history before the first exit is 0111, and before each later one 0111 with a 1 above it.
    const missesWith = (selectorHistoryBits) =>
      run(valueHybrid({ historyBits: 0, selectorHistoryBits }), loops(4, 4)).where("missed");
    expect(missesWith(4)).toEqual([1, 4]);
    expect(missesWith(5)).toEqual([1, 4, 8]);
  });

  test.each([
    [1, [], 3],
    [2, [21, 32], 1],
  ])("a miss in a BTB of %i ways leaves the branch to gshare", (btbWays, overrides, idealMisses) => {
    // Another branch of the same set comes just before the second and third exits.
    const other = branch(0x42, "eq", 1, 0);
    const records = loops(3, 10).flatMap((record, at) => (at === 19 || at === 29 ? [other, record] : record));
    const { where, counts } = run(valueHybrid({ ...selectorA, threshold: 0, btbSetBits: 1, btbWays }), records);
    expect([where("overridden"), counts.idealMisses]).toEqual([overrides, idealMisses]);
  });
});

// The values never earn the chooser in time, so the one counter of gshare answers.
describe.each([
  ["value-hybrid", valueHybrid, {}],
  ["bpvp", bpvp, { hybrid: true }],
  ["bpru", bpru, { hybrid: true }],
])("the gshare of %s", (_, start, given) => {
  const small = { ...given, valueIndexBits: 2, indexBits: 2, historyBits: 0 };

  test.each([
    [0, [1, 2], []],
    [1, [1], []],
    [2, [], [1]],
    [3, [], [1, 2]],
  ])("starts at %i, and misses %j of three taken and %j of three not", (counterInit, ...misses) => {
    const missesOf = (condition) =>
      run(start({ ...small, counterInit }), repeated(3, [branch(0x40, condition, 7, 7)])).where("missed");
    expect([missesOf("eq"), missesOf("ne")]).toEqual(misses);
  });
});

/** A producer yields 2, 4, 6, 8, and the branch is taken unless it sees 2. Its address keeps the path at 0. */
const restarts = (producer, times = 50) =>
  repeated(times, [2, 4, 6, 8]).flatMap((value) => [write(producer, value), branch(0x80, "ne", value, 2)]);

describe("BPVP", () => {
  test("misses the first two branches and every restart", () => {
    const { where } = run(bpvp({}), restarts(0x4010));
    expect(where("missed")).toEqual([1, 2, ...upTo(49).map((round) => 4 * round + 1)]);
  });

  test("sorts branches into six classes", () => {
    // The guesses are 0, 2, 4, 8 and then 10, 4, 6, 8 each time; branches 8, 9 and 12 follow two right guesses.
    expect(run(bpvp({ threshold: 2 }), restarts(0x4010, 3)).counts).toEqual({
      ...{ confidentValueRight: 2, confidentBranchRight: 0, confidentBranchWrong: 1 },
      ...{ doubtedValueRight: 5, doubtedBranchRight: 1, doubtedBranchWrong: 3 },
    });
  });

  test.each([
    // The counter is guessed right from 4, and so is confident from 12.
    [true, [], [12]],
    // The flag itself is guessed as 0 at first, and then as 1, with confidence from its 10th value.
    [false, [1, 12], [10, 11, 12]],
  ])("a branch on a compare of a counter, with compares %s", (compares, misses, confident) => {
    const records = upTo(12).flatMap((i) => {
      const result = Number(i < 12);
      const compare = { kind: "compare", condition: "lt", registerA: 2, valueA: i, constant: 12 };
      return [write(1, i, 2), traceRecord({ pc: 2, ...compare, destination: 1, result }), branch(3, "ne", result, 0)];
    });
    const { where } = run(bpvp({ compares }), records);
    expect([where("missed"), where("confident")]).toEqual([misses, confident]);
  });

  test("a branch is confident only if every register that it reads is", () => {
    const reads = [{}, { registerB: 2 }, { registerA: undefined }, { registerA: 65 }];
    const records = [...repeated(10, [write(1, 7)]), ...reads.map((more) => branch(3, "ge", 0, 0, more))];
    expect(run(bpvp({}), records).where("confident")).toEqual([1, 3, 4]);
  });

  test("a branch that writes its own operand looks first", () => {
    const records = repeated(4, [branch(3, "eq", 7, 7, { destination: 1, result: 7 })]);
    expect(run(bpvp({}), records).where("missed")).toEqual([1, 2]);
  });
});

describe("the reversal unit", () => {
  test.each([
    ["0x4010", [1, 2, 5]],
    // A tag of 0 hits a reset entry, whose counter must climb from 0.
    ["0x10", [1, 2, 5, 9, 13, 17]],
  ])("learns the restarts of a producer at %s", (producer, misses) => {
    const { where, counts } = run(bpru({ reversalSetBits: 10 }), restarts(Number(producer)));
    expect(where("missed")).toEqual(misses);
    expect(counts).toMatchObject({ reversals: 51 - misses.length, rightReversals: 51 - misses.length });
  });

  test("leaves confident inputs alone", () => {
    expect(run(bpru({ threshold: 3 }), restarts(0x4010)).where("reversed")).toEqual([]);
  });

  test.each([
    [false, []],
    [true, [9, 13, 17]],
  ])("with every input confident and reverseConfident %s, reverses %j", (reverseConfident, reversed) => {
    expect(run(bpru({ threshold: 0, reverseConfident }), restarts(0x4010, 5)).where("reversed")).toEqual(reversed);
  });

  // Branch 5 makes the entry, and each later restart adds 1 until it reaches 4.
  test.each([
    [1, [1, 2, 5, 9, 13, 17]],
    [3, [1, 2, 5, 9]],
    [7, [1, 2, 5]],
  ])("an entry that starts at %i misses %j", (firstCount, misses) => {
    expect(run(bpru({ firstCount }), restarts(0x4010, 7)).where("missed")).toEqual(misses);
  });

  test("a chooser is trained on the reversed outcome", () => {
    // The chooser falls at branch 1 and rises at 3. Only a reversal, at 9, takes it on to the values.
    const given = { hybrid: true, historyBits: 0 };
    expect(run(bpru(given), restarts(0x4010, 5)).where("missed")).toEqual([2, 3, 5, 9]);
    expect(run(bpvp(given), restarts(0x4010, 5)).where("missed")).toEqual([2, 3, 5, 9, 13, 17]);
  });

  /** The register is never written, so its guess stays 0, and only the jump before the branch tells its outcome. */
  const twoPaths = repeated(10, [
    ...[traceRecord({ pc: 1, kind: "jump" }), branch(0x80, "ne", 1, 0)],
    ...[traceRecord({ pc: 2, kind: "call" }), branch(0x80, "ne", 0, 0)],
  ]);

  test.each([
    [2, [1, 3, 5, 7]],
    [0, upTo(10).map((round) => 2 * round - 1)],
  ])("tells paths apart with %i bits of them", (pathBits, misses) => {
    expect(run(bpru({ pathBits }), twoPaths).where("missed")).toEqual(misses);
  });

  test("the key folds each word and turns the value by 5 bits", () => {
    const table = new ReversalTableModel({ setBits: 2, tagBits: 6 });
    // The folds are 0x08, 0x99 and 0x03, and 0x99 turns into 0x33.
    expect(table.keyOf(0x12345678, 0x9009, 0x0102)).toBe(0x08 ^ 0x33 ^ 0x03);
    expect(new ReversalTableModel({ setBits: 18, tagBits: 14 }).keyOf(2 ** 31, 2 ** 31, 1)).toBe(2 ** 31 + 16 + 1);
  });

  test("a counter starts at 4 and stops at 7 and at 0", () => {
    const table = new ReversalTableModel({ setBits: 0 });
    const letters = [..."RWWWWWRRRRRRRRWWWW"].map((letter) => {
      table.train(1, letter === "W");
      return table.reverses(1) ? "+" : "-";
    });
    expect(letters.join("")).toBe("-++++++++--------+");
  });

  test("a new entry evicts the lowest counter, and of equals the lowest way", () => {
    const table = new ReversalTableModel({ setBits: 0, ways: 2 });
    const heldAfterWrong = (...keys) => {
      for (const key of keys) table.train(key, true);
      return upTo(5).filter((key) => table.reverses(key));
    };
    expect(heldAfterWrong(1, 2)).toEqual([1, 2]);
    expect(heldAfterWrong(3)).toEqual([2, 3]);
    expect(heldAfterWrong(4)).toEqual([2, 4]);
    expect(heldAfterWrong(4, 5)).toEqual([4, 5]);
  });

  test.each([
    [{ setBits: 27 }, '"setBits" of ReversalTableModel cannot be 27'],
    [{ setBits: 2, ways: 0 }, '"ways" of ReversalTableModel cannot be 0'],
    [{ setBits: 2, firstCount: 0 }, '"firstCount" of ReversalTableModel cannot be 0'],
    [{ setBits: 2, firstCount: 8 }, '"firstCount" of ReversalTableModel cannot be 8'],
    [{ setBits: 20, tagBits: 13 }, '"tagBits" of ReversalTableModel cannot be 13'],
  ])("%j is refused", (shape, message) => {
    expect(() => new ReversalTableModel(shape)).toThrow(message);
  });

  describe("the offline bound", () => {
    const bound = (records, given = {}) => reversalBound(records, resolveParameters("bpru", bpruParameters, given));

    /** The producer repeats -2, once or often enough for confidence, and then yields something else. */
    const surprises = (times, repeats, value) =>
      repeated(times, [
        ...repeated(repeats, [write(1, -2)]),
        write(1, value),
        branch(4831941696 % 2 ** 32, "lt", value, 0),
      ]);
    const tableII = [surprises(1, 9, -5), surprises(59, 9, 5), surprises(905, 1, -5), surprises(4531, 1, 5)].flat();

    test("the branch of the paper's Table II goes from 906 hits to 4532", () => {
      expect(Object.values(run(bpvp({}), tableII).counts)).toEqual([0, 1, 59, 0, 905, 4531]);
      const { branches, mispredictions, afterReversal } = bound(tableII);
      expect([branches, branches - mispredictions, branches - afterReversal.valueAndBranch]).toEqual([5496, 906, 4532]);
    });

    test("reversing its confident inputs too would give 4590", () => {
      expect(5496 - bound(tableII, { threshold: 15 }).afterReversal.valueAndBranch).toBe(4590);
    });

    test("only a key with the path sees the path", () => {
      expect(bound(twoPaths, { pathBits: 2 })).toEqual({
        ...{ branches: 20, mispredictions: 10 },
        afterReversal: { value: 10, producer: 10, valueAndBranch: 10, valueAndProducer: 10, valueProducerAndPath: 0 },
      });
    });

    test("each key makes its own groups", () => {
      // Two writes leave a register with a doubted guess of their value.
      const [guessA, guessB, guessC] = [
        [0x10, 3, 1],
        [0x20, 3, 2],
        [0x10, 4, 3],
      ].map((given) => repeated(2, [write(...given)]));
      const visits = (registerA, pc, wrong, right) => [
        ...repeated(wrong, [branch(pc, "eq", 0, 0, { registerA })]),
        ...repeated(right, [branch(pc, "eq", 9, 0, { registerA })]),
      ];
      const records = [
        ...[guessA, guessB, guessC],
        ...[visits(1, 0x80, 8, 0), visits(1, 0x90, 0, 1), visits(2, 0x80, 0, 2), visits(2, 0x90, 0, 2)],
        visits(3, 0x80, 0, 6),
      ].flat();
      expect(bound(records).afterReversal).toEqual({
        ...{ value: 5, producer: 7, valueAndBranch: 2 },
        ...{ valueAndProducer: 1, valueProducerAndPath: 1 },
      });
    });
  });
});
