import { type PartialRecord, type RecordModel, traceRecord } from "latchwork";
import { backwardBranch as loops } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { SniffingTable } from "../../designs/predictors/backward-branch/behaviour/sniffing.js";

const range = (length: number, first = 0, step = 1) => Array.from({ length }, (_, at) => first + at * step);
const write = (pc: number, destination: number, result: number): PartialRecord => ({ pc, destination, result });
const twice = <Item>(items: Item[]) => [...items, ...items];

describe("the backward branch predictor", () => {
  const bne = (registerA: number, valueA: number, registerB: number, valueB: number): PartialRecord => ({
    ...{ pc: 0x28, target: 0x20, condition: "ne", taken: valueA !== valueB },
    ...{ registerA, valueA, registerB, valueB },
  });
  /** R1 holds the limit, and R3 takes each value in turn, with `gap` instructions between its write and the branch. */
  const countTo = (limit: number, values: number[], { start = 0, gap = 0 } = {}) => [
    write(0x10, 1, limit),
    write(0x11, 3, start),
    ...values.flatMap((value) => [
      write(0x20, 3, value),
      ...range(gap, 0x21).map((pc) => ({ pc })),
      bne(1, limit, 3, value),
    ]),
  ];
  const withBranches = (records: PartialRecord[], fields: Partial<PartialRecord>) =>
    records.map((record) => (record.taken === undefined ? record : { ...record, ...fields }));

  const firstLoop = countTo(100, range(100, 1));
  const secondLoop = [
    write(0x10, 1, 0),
    write(0x11, 2, 50),
    ...range(25, 1).flatMap((i) => [write(0x20, 1, i), write(0x21, 2, 50 - i), bne(1, i, 2, 50 - i)]),
  ];

  /** Without history, the gshare is one counter for each branch. */
  const start = (given: Parameters<typeof loops.start>[0] = {}) =>
    loops.start(given.scheme === "precomputed" ? given : { historyBits: 0, ...given });

  /** A letter for each branch, a capital where the added table answered. */
  function letters(model: RecordModel, records: PartialRecord[]) {
    let text = "";
    for (const record of records.map(traceRecord)) {
      if (record.kind === "conditional") {
        const { prediction, answered } = model.predict(record);
        text += (answered ? "NT" : "nt")[Number(prediction)];
      }
      model.update(record);
    }
    return text;
  }

  describe("sniffing", () => {
    /** The entry at each lookup, and then after the last branch. */
    function entries(given: PartialRecord[]) {
      const [table, records] = [new SniffingTable(loops.resolve({})), given.map(traceRecord)];
      const cells = (branch = records.at(-1)!) =>
        Object.values(table.lookUp(branch)).filter((cell) => cell !== undefined);
      const shown = [];
      for (const record of records) {
        const isBranch = record.kind === "conditional";
        if (isBranch) shown.push(cells(record));
        table.update(record, isBranch ? table.answer(record) : undefined);
      }
      return [...shown, cells()];
    }

    test("holds the entries of the paper's first example", () => {
      const shown = entries(firstLoop);
      expect(shown[0]).toEqual([1, 100, 0]);
      expect(shown[1]).toEqual([2, 100, 1, 0, 1]);
      expect(shown[99]).toEqual([6, 100, 99, 0, 1]);
      expect(shown[100]).toEqual([7, 100, 100, 0, 1]);
      expect(shown.slice(0, 8).map(([status]) => status)).toEqual([1, 2, 3, 4, 5, 6, 6, 6]);
    });

    test("holds the entries of its second example", () => {
      const shown = entries(secondLoop);
      expect(shown[0]).toEqual([1, 1, 50]);
      expect(shown[1]).toEqual([2, 2, 49, 1, -1]);
      // The paper prints 24 for this 26, which the rows beside it rule out.
      expect(shown[24]).toEqual([6, 25, 26, 1, -1]);
      expect(shown[25]).toEqual([7, 25, 25, 1, -1]);
    });

    test.each([
      [100, firstLoop],
      [25, secondLoop],
    ])("answers all but the first of %i visits rightly, and all of a second run", (visits, loop) => {
      const model = loops.start();
      expect(letters(model, loop)).toBe(`n${"T".repeat(visits - 2)}N`);
      expect(model.counts!()).toEqual({ answers: visits - 1, wrongAnswers: 0 });
      expect(letters(model, loop)).toBe(`${"T".repeat(visits - 1)}N`);
      expect(
        entries(twice(loop))
          .slice(visits)
          .map(([status]) => status),
      ).toEqual(Array(visits + 1).fill(7));
    });

    test("learns a new step after a wrong answer", () => {
      const loop = countTo(20, [1, 2, 10, 20, 30]);
      const model = start();
      expect(letters(model, loop)).toBe("nTTTT");
      expect(model.counts!()).toEqual({ answers: 4, wrongAnswers: 1 });
      expect(entries(loop).slice(3, 5)).toEqual([
        [4, 20, 10, 0, 1],
        [2, 20, 20, 0, 10],
      ]);
    });

    test("needs no step for a write that it can already see", () => {
      expect(letters(start(), countTo(20, [1, 2, 10, 20], { gap: 1 }))).toBe("nTTN");
    });

    test("keeps steps signed in stepBits, and wraps values at valueBits", () => {
      expect(letters(start({ stepBits: 4 }), countTo(12, [4, 8, 12]))).toBe("nTN");
      expect(letters(start({ stepBits: 3 }), countTo(12, [4, 8, 12]))).toBe("nTT");
      expect(letters(start({ stepBits: 3, valueBits: 8 }), countTo(252, [4, 0, 252], { start: 8 }))).toBe("nTN");
    });

    test("leaves to gshare a forward branch, and one that has lost its entry", () => {
      const loop = countTo(4, [1, 2, 3, 4]);
      expect(letters(start(), withBranches(loop, { target: 0x29 }))).toBe("nttt");
      expect(letters(start(), withBranches(loop, { target: 0x28 }))).toBe("nTTN");
      expect(letters(start(), [...loop, { pc: 0x38, target: 0, taken: true }, ...loop])).toBe("nTTNntTTN");
    });
  });

  test.each([
    [0, "nnt", "nnn"],
    [1, "ntt", "nnn"],
    [2, "ttt", "tnn"],
    [3, "ttt", "ttn"],
  ])("a gshare that starts at %i says %s of a taken branch, and %s of one that is not", (counterInit, ...expected) => {
    const forward = (taken: boolean) => Array(3).fill({ pc: 4, target: 9, taken });
    expect([true, false].map((taken) => letters(start({ counterInit }), forward(taken)))).toEqual(expected);
  });

  describe("on resolved operands", () => {
    const branchesOf = (loop: PartialRecord[]) => loop.filter(({ taken }) => taken !== undefined);

    test("answers from the third visit, with a step for each operand", () => {
      expect(letters(start({ scheme: "resolved" }), branchesOf(secondLoop))).toBe(`nt${"T".repeat(22)}N`);
    });

    test("cannot see a loop being set up again", () => {
      const loop = withBranches(twice(countTo(5, range(5, 1))), { condition: "gt" });
      const model = start({ scheme: "resolved" });
      expect(letters(model, branchesOf(loop))).toBe("ntTTN" + "NtTTN");
      expect(model.counts!()).toEqual({ answers: 7, wrongAnswers: 1 });
      expect(letters(start(), loop)).toBe("nTTTN" + "TTTTN");
    });
  });

  describe("precomputed", () => {
    test.each(range(5))("foresees the exit only with %i or more instructions after the producer", (distance) => {
      const run = (gap: number) =>
        letters(start({ scheme: "precomputed", distance }), twice(countTo(4, range(4, 1), { gap })));
      expect(run(distance)).toBe("nTTN" + "TTTN");
      if (distance > 0) expect(run(distance - 1)).toBe("nTTT" + "NTTT");
    });

    test("follows only the producer that it saw last", () => {
      const visit = (producer: number, value: number) => [write(producer, 3, value), bne(1, 0, 3, value)];
      const records = [...visit(0x20, 1), ...visit(0x21, 0), ...visit(0x21, 1), ...visit(0x21, 0), ...visit(0x20, 1)];
      expect(letters(start({ scheme: "precomputed", distance: 0 }), records)).toBe("nTTNN");
    });

    test("compares with a constant, and lets a branch that writes feed its next visit", () => {
      const visits = [3, 2, 1].map((valueA) => ({
        ...write(0x28, 3, valueA - 1),
        ...{ condition: "gt" as const, registerA: 3, valueA, constant: 1, taken: valueA > 1 },
      }));
      const records = [write(0x10, 3, 3), ...visits].flatMap((record) => [record, { pc: 0x29 }]);
      expect(letters(start({ scheme: "precomputed", distance: 1 }), records)).toBe("nTN");
    });

    test("evicts the branch that was visited longest ago", () => {
      const records = [1, 2, 1, 3, 1, 2].map((pc) => ({ pc, taken: true }));
      expect(letters(start({ scheme: "precomputed", entryBits: 1 }), records)).toBe("nnTnTn");
    });
  });

  describe("by differences", () => {
    test("catches an exit that gshare missed, and takes two mistakes to unlearn it", () => {
      const model = start({ scheme: "difference" });
      expect(letters(model, twice(countTo(4, range(4, 1))))).toBe("nttt" + "tttN");
      expect(letters(model, Array(5).fill(bne(1, 9, 3, 8)))).toBe("tNNTT");
      expect(model.counts!()).toEqual({ answers: 5, wrongAnswers: 2 });
    });

    test("keeps a line for each history, and none where gshare was right", () => {
      const alternating = range(6).map((visit) => ({ pc: 4, taken: visit % 2 === 0 }));
      expect(letters(start({ scheme: "difference", historyBits: 1 }), alternating)).toBe("nnTnTn");
    });
  });
});
