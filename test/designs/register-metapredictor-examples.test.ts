import { type PartialRecord, Random, type RecordModel, traceRecord } from "latchwork";
import { registerMetapredictor as registers } from "latchwork/designs";
import { ContextTableModel } from "latchwork/models";
import { describe, expect, test } from "vitest";
import { MetapredictorModel } from "../../designs/predictors/register-metapredictor/model.js";
import { firstWeights, ONE } from "../../designs/predictors/register-metapredictor/network-constants.js";
import { NetworkModel } from "../../designs/predictors/register-metapredictor/network-model.js";

const range = (length: number, first = 0, step = 1) => Array.from({ length }, (_, at) => first + at * step);
const write = (pc: number, destination: number, result: number): PartialRecord => ({ pc, destination, result });
const twice = <Item>(items: Item[]) => [...items, ...items];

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
