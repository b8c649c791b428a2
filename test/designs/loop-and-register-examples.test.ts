import { defineRecordPredictor, type PartialRecord, Random, type RecordModel, traceRecord } from "latchwork";
import { ContextTableModel } from "latchwork/models";
import { describe, expect, test } from "vitest";
import { backwardBranchModel } from "../../designs/predictors/backward-branch/model.js";
import { SniffingTable } from "../../designs/predictors/backward-branch/models/sniffing.js";
import { parameters as loopParameters } from "../../designs/predictors/backward-branch/parameters.js";
import { MetapredictorModel } from "../../designs/predictors/register-metapredictor/model.js";
import { firstWeights, ONE } from "../../designs/predictors/register-metapredictor/network-constants.js";
import { NetworkModel } from "../../designs/predictors/register-metapredictor/network-model.js";
import { parameters as registerParameters } from "../../designs/predictors/register-metapredictor/parameters.js";

const storageBits = () => 0;
const loops = defineRecordPredictor({
  name: "loops",
  parameters: loopParameters,
  model: backwardBranchModel,
  storageBits,
});
const registers = defineRecordPredictor({
  name: "registers",
  parameters: registerParameters,
  model: (parameters) => new MetapredictorModel(parameters),
  storageBits,
});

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

describe("the context table", () => {
  const shape = { indexBits: 1, depth: 16, valueBits: 32 };
  function after(values: number[], given = {}) {
    const table = new ContextTableModel({ ...shape, ...given });
    for (const value of values) table.train(0, value);
    return table.predict(0);
  }

  test("prefers the longest context", () => {
    const values = [1, 1, 1, 2, 3, 1, 1, 1, 2, 3, 1, 1, 1];
    expect([after(values), after(values, { order: 1 })]).toEqual([2, 1]);
  });

  test("takes the commonest successor, and of equals the most recent", () => {
    expect(after([1, 5, 7, 1, 5, 8, 1, 6, 9, 1])).toBe(5);
    expect(after([1, 5, 7, 1, 6, 9, 1])).toBe(6);
  });

  test("abstains on a value that it has not seen, or has forgotten", () => {
    expect([after([]), after([0]), after([1, 2, 3, 1], { depth: 3 })]).toEqual([undefined, undefined, undefined]);
    expect(after([1, 2, 3, 1], { depth: 4 })).toBe(2);
  });

  test("cuts values to their width, and gives them unsigned", () => {
    expect([after([-1, -1]), after([0x11, 0x22, 0x31], { valueBits: 4 })]).toEqual([2 ** 32 - 1, 2]);
  });

  test.each([1, 2, 3, 5])("agrees with a plain search at order %i", (order) => {
    function search(past: number[]) {
      for (let length = order; length >= 1; length--) {
        const contextAt = (at: number) => past.slice(at, at + length).join();
        const successors = past.filter((_, at) => at + length < past.length && contextAt(at + 1) === contextAt(0));
        const votes = successors.map((value) => successors.filter((other) => other === value).length);
        if (successors.length > 0) return successors[votes.indexOf(Math.max(...votes))];
      }
    }
    const [random, table] = [new Random(order), new ContextTableModel({ ...shape, order })];
    const pasts: number[][] = [[], []];
    for (let step = 0; step < 500; step++) {
      const [index, value] = [random.below(8), random.below(4)];
      table.train(index, value);
      pasts[index % 2] = [value, ...pasts[index % 2]].slice(0, shape.depth);
      expect(table.predict(index)).toBe(search(pasts[index % 2]));
    }
  });

  test.each([{ indexBits: 19 }, { depth: 1 }, { valueBits: 33 }, { order: 0 }])("refuses %o", (wrong) => {
    const [[name, value]] = Object.entries(wrong);
    expect(() => after([], wrong)).toThrow(`"${name}" of ContextTableModel cannot be ${value}`);
  });
});

describe("the register metapredictor", () => {
  const none = undefined;
  const start = (given: Parameters<typeof registers.start>[0]) => new MetapredictorModel(registers.resolve(given));
  const guesses = (model: RecordModel, values: number[], register = 1) =>
    values.map((value) => {
      const record = traceRecord(write(0, register, value));
      const { hasValue, predictedValue } = model.predict(record);
      model.update(record);
      return hasValue ? predictedValue : none;
    });

  test.each([
    ["last", [0, 2, 4, 6, 8, 2, 4, 6]],
    ["stride", [0, 2, 4, 8, 10, 2, 4, 8]],
    ["context", [none, none, none, none, none, 4, 6, 8]],
    ["fixed", [0, 2, 4, 8, 10, 4, 6, 8]],
  ] as const)("%s follows 2, 4, 6, 8", (scheme, expected) => {
    expect(guesses(start({ scheme }), twice([2, 4, 6, 8]))).toEqual(expected);
  });

  // The newest 1 was followed by 1 most often, the newest 2, 1 last by 5, and the newest 3, 2, 1 by 4.
  test.each([
    [1, 1],
    [2, 5],
    [3, 4],
  ])("a context of order %i predicts %i", (order, expected) => {
    const values = [3, 2, 1, 4, 1, 1, 1, 2, 1, 5, 3, 2, 1];
    expect(guesses(start({ scheme: "context", order }), [...values, 0]).at(-1)).toBe(expected);
  });

  /** No run of writes gives the paper's histories, so they are pushed in. Last says 3, stride 4 and context 9. */
  function guessWith(threshold: number, histories: number[], values = [3, 9, 1, 2, 3]) {
    const model = start({ threshold });
    guesses(model, values);
    for (const age of [2, 1, 0])
      model.selector.train(
        1,
        histories.reduce((hits, history, at) => hits | (((history >> age) & 1) << at), 0),
      );
    return guesses(model, [0])[0];
  }

  test("histories 001, 011 and 101 select context at threshold 2, and abstain at 3", () => {
    expect([2, 3].map((threshold) => guessWith(threshold, [0b001, 0b011, 0b101]))).toEqual([9, none]);
  });

  test("the most hits win, stride wins a tie with last, and context needs an answer", () => {
    expect(guessWith(2, [0b111, 0b011, 0b101])).toBe(3);
    expect(guessWith(2, [0b110, 0b011, 0b001])).toBe(4);
    expect(guessWith(2, [0b001, 0b011, 0b111], [1, 2, 3])).toBe(4);
  });

  test.each([
    ["automaton", 2, [none, none, none, 5, 5, 5, 9, 9]],
    ["automaton", 3, [none, none, none, none, 5, 5, none, 9]],
    ["heuristic", 3, [none, none, none, none, 5, 5, none, none]],
  ] as const)("the %s at threshold %i recovers from a change of value", (scheme, threshold, expected) => {
    expect(guesses(start({ scheme, threshold }), [5, 5, 5, 5, 5, 9, 9, 9])).toEqual(expected);
  });

  test("scores hits at the width of the values", () => {
    expect(guesses(start({ valueBits: 4 }), [0x15, 0x25, 0x35, 0x45])).toEqual([none, none, none, 5]);
  });

  test("keeps registers apart, and skips those that are not listed", () => {
    const model = start({ scheme: "last", registers: "1,65" });
    guesses(model, [7], 1);
    guesses(model, [8], 65);
    expect(model.predict(traceRecord(write(0, 2, 9)))).toEqual({ skipped: true });
    expect([1, 65].map((register) => guesses(model, [0], register))).toEqual([[7], [8]]);
  });

  describe("with a network", () => {
    test("learns, for each register, which component is right", () => {
      const model = start({ scheme: "neural" });
      const runs = [range(200, 0, 3), range(200).map((at) => [4, 9, 2][at % 3])];
      runs.forEach((values, register) => guesses(model, values.slice(0, 150), register));
      runs.forEach((values, register) =>
        expect(guesses(model, values.slice(150), register)).toEqual(values.slice(150)),
      );
    });

    test("learns to predict only the second of each pair of equal values", () => {
      const random = new Random(1);
      const pairs = range(1000).flatMap(() => twice([random.word()]));
      const model = start({ scheme: "neural", outputTenths: 5 });
      expect(guesses(model, pairs).slice(-100)).toEqual(pairs.map((value, at) => (at % 2 ? value : none)).slice(-100));
    });

    test.each([1, 3, 9])("unlearns a component that always misses at a rate of %i tenths", (rateTenths) => {
      const { selector } = start({ scheme: "neural", historyBits: 1, rateTenths });
      const output = () => selector.scores(1)[0] / ONE;
      // With no hits, the four hidden units stay at a half. A step takes rate·o²·(1 − o)/2 from each weight, so twice that from the sum.
      let level = output();
      for (let step = 0; step < 20; step++) {
        const sum = Math.log(level / (1 - level)) - (rateTenths / 10) * level ** 2 * (1 - level);
        level = 1 / (1 + Math.exp(-sum));
        selector.train(1, 0);
      }
      expect(Math.abs(output() - level)).toBeLessThan(0.02);
    });

    // With 12 inputs the outputs start so near 1 that rounding decides when they leave it, and the two drift apart.
    test.each([3, 6, 9])("of %i inputs stays near a back-propagation in floating point", (inputs) => {
      const first = firstWeights(inputs, 1);
      const [lower, upper] = [first.hidden, first.output].map((layer) =>
        layer.map((row) => row.map((weight) => weight / ONE)),
      );
      const dot = (a: number[], b: number[]) => a.reduce((sum, value, at) => sum + value * b[at], 0);
      const forward = (layer: number[][], levels: number[]) =>
        layer.map((row) => 1 / (1 + Math.exp(-dot(row, levels))));
      const adjust = (layer: number[][], deltas: number[], levels: number[]) =>
        layer.forEach((row, unit) => levels.forEach((level, at) => (row[at] += 0.3 * deltas[unit] * level)));

      const [network, random] = [new NetworkModel(2, inputs, 1, 3), new Random(inputs)];
      const gaps: number[] = [];
      const errors: number[] = [];
      for (let step = 0; step < 1500; step++) {
        // Each output is to copy one input.
        const pattern = random.below(2 ** inputs);
        const bits = range(inputs).map((at) => (pattern >> at) & 1);
        const hidden = forward(lower, bits);
        const outputs = forward(upper, hidden);
        network.evaluate(1, pattern).forEach((level, at) => {
          gaps.push(Math.abs(level / ONE - outputs[at]));
          errors.push(Math.abs(level / ONE - bits[at]));
        });
        const deltas = outputs.map((level, at) => (bits[at] - level) * level * (1 - level));
        const back = hidden.map(
          (level, unit) =>
            level *
            (1 - level) *
            dot(
              deltas,
              upper.map((row) => row[unit]),
            ),
        );
        adjust(upper, deltas, hidden);
        adjust(lower, back, bits);
        network.train(1, pattern, pattern & 7);
      }
      expect(Math.max(...gaps)).toBeLessThan(0.03);
      // One that had learnt nothing would be out by a half on average.
      expect(errors.slice(-300).reduce((sum, error) => sum + error) / 300).toBeLessThan(0.3);
    });
  });
});
