import { compareWithModel, defineModule, input, output } from "latchwork";
import { anyHigh, atLeast } from "latchwork/parts";
import { expect, test } from "vitest";
import { elaborationError } from "../support/helpers.js";

test("anyHigh is the OR of a list, and low for an empty one", () => {
  const Any = defineModule("Any", { bits: input(6), any: output(1), none: output(1) }, (io) => {
    io.any.assign(anyHigh(io.bits.bits()));
    io.none.assign(anyHigh([]));
  });
  const model = () => (inputs) => ({ any: inputs.bits !== 0n, none: false });
  expect(compareWithModel(Any, model, { stimulus: "exhaustive" }).mismatches).toBe(0);
});

test("atLeast refuses a count that is not a whole number", () => {
  const { message } = elaborationError({ a: input(4) }, (io) => atLeast(1.5, io.a.bits()));
  expect(message).toContain("atLeast() needs a whole number first, not 1.5");
});
