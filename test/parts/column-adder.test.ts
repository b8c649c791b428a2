import { compareWithModel, defineModule, input, output } from "latchwork";
import { addColumns } from "latchwork/parts";
import { expect, test } from "vitest";
import { elaborationError } from "../support/helpers.js";

test.each([[[1]], [[7, 0, 0]], [[4, 4, 4]], [[0, 9, 1, 0, 0]], [[2, 0, 3, 6]], [[13, 13, 13, 13, 0, 0, 0, 0]]])(
  "columns of heights %j add up to the weights of their high bits",
  (heights) => {
    const weights = heights.flatMap((height, place) => new Array(height).fill(place));
    const Adder = defineModule("Adder", { bits: input(weights.length), sum: output(heights.length) }, (io) => {
      const bits = io.bits.bits();
      io.sum.assign(addColumns(heights.map((height) => bits.splice(0, height))));
    });
    const total = (bits) => weights.reduce((sum, place, at) => sum + (Number((bits >> BigInt(at)) & 1n) << place), 0);
    const model =
      () =>
      ({ bits }) => ({ sum: total(bits) % 2 ** heights.length });
    const stimulus = weights.length <= 12 ? "exhaustive" : "random";
    expect(compareWithModel(Adder, model, { stimulus }).mismatches).toBe(0);
  },
);

test.each([
  [() => addColumns([]), "addColumns() needs a list of columns"],
  [(a) => addColumns(a.bits()), "addColumns() needs a list of columns"],
  [(a) => addColumns([[a]]), "column 0 of addColumns()"],
])("bad columns are refused: %#", (build, message) => {
  expect(elaborationError({ a: input(4) }, (io) => build(io.a)).message).toContain(message);
});
