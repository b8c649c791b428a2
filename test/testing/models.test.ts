import { join } from "node:path";
import {
  assertThat,
  channelInput,
  channelOutput,
  compareWithModel,
  defineDesign,
  defineModule,
  explore,
  faultCoverage,
  input,
  output,
  signed,
  toggleCoverage,
} from "latchwork";
import { discard, fork, latchStage, merge } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { ENGINES, errorFrom, scratch, scratchFile } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

const And = defineModule("And", { a: input(1), b: input(1), y: output(1) }, (io) => io.y.assign(io.a.and(io.b)));
const andModel =
  () =>
  ({ a, b }) => ({ y: a & b });

const counterModulo = (modulus) => () => {
  let total = 0n;
  return ({ enable }) => ({ count: ((total += enable) - enable) % modulus });
};

describe.each(ENGINES)("%s engine", (engine) => {
  test("a mismatch gives cycle, port, both values, seed, a text waveform and a VCD", () => {
    const vcd = join(scratch(), "wrong.vcd");
    const options = { engine, vcd, seed: 7, cycles: 6, stimulus: () => ({ enable: 1 }) };
    expect(errorFrom(() => expect(Counter(4)).toMatchModel(counterModulo(3n), options)).message.split("\n")).toEqual([
      'Counter differs from its model in cycle 3 (seed 7): "count" is 3, but the model gives 0',
      "  cycle          0  1  2  3",
      "  enable         1  1  1  1",
      "  count (gates)  0  1  2  3",
      "  count (model)  0  1  2  0",
      "                          ^",
      `The waveform, which ends with that cycle, is in ${vcd}`,
    ]);
    expect(parseVcd(vcd).variables["Counter.count"]).toContainEqual([35_000, "0011"]);
    expect(compareWithModel(Counter(4), counterModulo(3n), options)).toMatchObject({ compared: 6, mismatches: 3 });
  });

  test("fault coverage finds exactly the faults that a weak test of an AND gate misses", () => {
    expect(faultCoverage(And, andModel, { engine, stimulus: "exhaustive" })).toEqual({
      injected: 6,
      detected: 6,
      survivors: [],
    });
    const { survivors } = faultCoverage(And, andModel, { engine, stimulus: [{ a: 1, b: 1 }, { a: 0 }] });
    expect(survivors).toMatchObject([{ net: "b", stuckAt: 1 }]);
  });

  test("toggle coverage lists the nets that did not move both ways", () => {
    const { nets, toggled, untoggled } = toggleCoverage(And, {
      engine,
      stimulus: [{ a: 0 }, { a: 1 }, { a: 0 }, { b: 1 }],
    });
    expect([nets, toggled]).toEqual([3, 1]);
    expect(untoggled).toMatchObject([
      { net: "b", missing: "fall" },
      { net: "y", missing: "both" },
    ]);
  });
});

test("exhaustive stimulus gives every combination once, signed where the port is", () => {
  const Copy = defineModule("Copy", { a: input(signed(2)), b: input(1), y: output(signed(2)), z: output(1) }, (io) => [
    io.y.assign(io.a),
    io.z.assign(io.b),
  ]);
  const seen = [];
  expect(Copy).toMatchModel(
    () =>
      ({ a, b }) => (seen.push(`${a} ${b}`), { y: a, z: null }),
    { stimulus: "exhaustive" },
  );
  expect(seen).toEqual(["0 0", "1 0", "-2 0", "-1 0", "0 1", "1 1", "-2 1", "-1 1"]);
});

test("a failure names an input that the model reads and the circuit lacks, at the model's line", () => {
  const note = /models.test.ts:\d+: the model reads "aa".*\n.*Did you mean "a"/;
  const Copy = defineModule("Copy", { a: channelInput(1), y: channelOutput(1) }, (io) =>
    io.y.assign(latchStage("held", io.a)),
  );
  for (const circuit of [And, Copy]) {
    expect(
      compareWithModel(
        circuit,
        () =>
          ({ aa }) => ({ y: aa ?? 0 }),
        { cycles: 20 },
      ).firstMismatch.report,
    ).toMatch(note);
    expect(() => compareWithModel(circuit, () => ({ aa }) => ({ y: aa }))).toThrow(note);
  }
});

test("a model may clone its inputs", () => {
  expect(And).toMatchModel(() => (inputs) => andModel()(structuredClone(inputs)), { cycles: 10 });
});

test("a generator function is run, and a design takes every form of stimulus", () => {
  function* generator(random) {
    for (let cycle = 0; cycle < 3; cycle++) yield { a: 1, b: random.below(1) + (cycle % 2) };
  }
  const inputsFrom = (options) => {
    const seen = [];
    compareWithModel(
      And,
      () =>
        ({ a, b }) => (seen.push(`${a}${b}`), { y: a & b }),
      options,
    );
    return seen;
  };
  expect(inputsFrom({ stimulus: generator })).toEqual(["10", "11", "10"]);
  for (const form of [generator, (_, cycle) => ({ a: 1, b: cycle % 2 }), [{ a: 1 }, { b: 1 }, { b: 0 }]]) {
    const design = defineDesign({
      name: "and",
      summary: "",
      parameters: {},
      circuit: () => And,
      model: () => andModel,
      stimulus: () => form,
    });
    expect(inputsFrom({ stimulus: design.stimulus(), cycles: 3 })).toEqual(["10", "11", "10"]);
  }
});

test("with channels, exhaustive stimulus gives every combination of tokens, and a mismatch says what went in", () => {
  const ports = { a: channelInput(1), b: channelInput(2), y: channelOutput(2) };
  const Second = defineModule("Second", ports, (io) => [discard(io.a), io.y.assign(latchStage("held", io.b))]);
  const seen = [];
  const model =
    () =>
    ({ a, b }) => (seen.push(`${a}${b}`), { y: a === 1n && b === 2n ? 0 : b });
  const { firstMismatch } = compareWithModel(Second, model, { stimulus: "exhaustive" });
  expect(seen).toEqual(["00", "10", "01", "11", "02", "12", "03", "13"]);
  expect(firstMismatch.report).toContain("The model gave that in step 5, for { a: 1, b: 2 }");
});

test("a waveform that cannot be saved does not hide the failure", () => {
  const vcd = `${scratchFile("file", "")}/failure.vcd`;
  const Stuck = defineModule("Stuck", { a: channelInput(1), y: channelOutput(1) }, (io) =>
    io.y.assign(merge("both", fork("two", io.a, 2))),
  );
  const texts = [
    compareWithModel(And, () => () => ({ y: 1 }), { vcd }).firstMismatch.report,
    compareWithModel(Stuck, () => () => ({ y: [0, 0] }), { vcd }).firstViolation.message,
    explore(Stuck, { vcd }).message,
  ];
  for (const text of texts) expect(text).toMatch(/(differs|both)[^]*The waveform was not saved: .*failure.vcd/);
});

test("a matcher's error names the test's line, not one of vitest's", () => {
  expect(() => expect(Counter).toMatchModel(andModel)).toThrow(/^test.testing.models\.test\.ts:\d+: /);
});

test("a mismatch late in a long run is found, and the same seed finds it again", () => {
  const cycleOf = (seed) =>
    compareWithModel(Counter(16), counterModulo(9000n), { seed, cycles: 20_000 }).firstMismatch.cycle;
  expect(cycleOf(5)).toBeGreaterThan(9000);
  expect(cycleOf(5)).toBe(cycleOf(5));
  expect(cycleOf(6)).not.toBe(cycleOf(5));
  expect(Counter(4)).not.toMatchModel(counterModulo(15n));
});

test("a failed assertion fails the comparison even when the outputs match", () => {
  const module = defineModule("Guarded", And.ports, (io) => [
    assertThat(io.a, "a must be high"),
    io.y.assign(io.a.and(io.b)),
  ]);
  expect(() => expect(module).toMatchModel(andModel)).toThrow(/a must be high \(seed 1\)/);
});

test.each([
  [() => () => ({}), {}, /gives no value for "y" in cycle 0/],
  [() => () => ({ y: 0, yy: 0 }), {}, /"yy", which is not an output/],
  [() => () => ({ y: 2 }), {}, /2 does not fit in the model's "y"/],
  [() => () => ({ y: null }), {}, /would check nothing/],
  [andModel(), {}, /\(\) => \(inputs\) => outputs/],
  [andModel, { stimulus: [] }, /would check nothing/],
  [andModel, { stimulus: [{ c: 1 }] }, /sets "c", which is not a data input/],
  [andModel, { stimulus: [{ a: 1 }], cycles: 9 }, /ends after 1 cycle, but 9/],
  [async () => andModel(), {}, /the model is async/],
  [() => async () => ({ y: 0 }), {}, /the model is async/],
  [andModel, { stimulus: async () => ({ a: 1 }) }, /cycle 0 is async/],
  [andModel, { stimulus: async function* () {} }, /cycle 0 is async/],
  [andModel, { stimulus: [[{ a: 1 }]] }, /cycle 0 is an array/],
  [andModel, { stimulus: { [Symbol.iterator]: () => ({ next: () => ({ value: {} }) }) } }, /seems never to end/],
  [andModel, { cycle: 5 }, /Did you mean "cycles"/],
  [andModel, { seed: 0 }, /seed must be/],
])("a comparison that cannot mean anything is refused (%#)", (model, options, message) => {
  expect(() => compareWithModel(And, model, options)).toThrow(message);
});

test("faults are not counted against a test that already fails", () => {
  expect(() => faultCoverage(And, () => () => ({ y: 0 }))).toThrow(/fails without any fault/);
});
