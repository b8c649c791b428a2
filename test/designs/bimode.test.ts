import { census, elaborate, faultCoverage, lowerMemories } from "latchwork";
import { bimode } from "latchwork/designs";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";

const SMALL = { indexBits: 3, choiceBits: 4, historyBits: 2 };

test.each([
  [14, 14, 12],
  [15, 15, 24],
  [16, 16, 48],
  [13, 14, 8],
])("n = %i and s = %i cost %i KB, in the circuit too", (indexBits, choiceBits, kilobytes) => {
  expect(bimode.storageBits({ indexBits, choiceBits })).toBe(kilobytes * 8192);
  expect(census(elaborate(bimode.circuit({ indexBits, choiceBits }))).memoryBits).toBe(kilobytes * 8192);
});

describe.each(ENGINES)("%s engine", (engine) => {
  test.each([{}, SMALL, { indexBits: 5, choiceBits: 2, choiceUpdate: "always" }, { indexBits: 1, historyBits: 0 }])(
    "matches its model at %o",
    (sizes) => {
      expect(bimode.circuit(sizes)).toMatchModel(bimode.model(sizes), {
        engine,
        stimulus: bimode.stimulus(sizes),
        cycles: 20_000,
      });
    },
  );

  test("matches its model with its memories lowered to gates", () => {
    expect(lowerMemories(elaborate(bimode.circuit(SMALL)))).toMatchModel(bimode.model(SMALL), {
      engine,
      stimulus: bimode.stimulus(SMALL),
      cycles: 5000,
    });
  });
});

test("the stimulus reaches the choice table's exception", () => {
  expect(bimode.circuit()).not.toMatchModel(bimode.model({ choiceUpdate: "always" }), {
    stimulus: bimode.stimulus(),
    cycles: 5000,
  });
});

test.each([
  ["default", {}, (netlist) => netlist],
  ["small, lowered", SMALL, lowerMemories],
])("at least 85 in 100 stuck nets are detected (%s)", (_, sizes, pass) => {
  const { injected, detected } = faultCoverage(pass(elaborate(bimode.circuit(sizes))), bimode.model(sizes), {
    stimulus: bimode.stimulus(sizes),
    cycles: 20_000,
  });
  expect(injected).toBeGreaterThan(150);
  expect(detected / injected).toBeGreaterThanOrEqual(0.85);
});

test("its sizes are checked", () => {
  expect(() => bimode.circuit({ indexBits: 4, historyBits: 5 })).toThrow(
    /"historyBits" of bimode cannot be 5\n.*0 to 4 \(indexBits\)/,
  );
});
