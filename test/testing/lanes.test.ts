import {
  assertThat,
  compareWithModel,
  defineModule,
  elaborate,
  faultCoverage,
  input,
  output,
  register,
  simulate,
} from "latchwork";
import { bimode } from "latchwork/designs";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { THREADING } from "../../src/gatesim/lanes/threads.js";
import { adjust, ENGINES } from "../support/helpers.js";
import { CLOCKINGS } from "../support/observe.js";
import { randomCircuit } from "../support/random-circuit.js";

/** A counter's model, which goes wrong once it has seen `run` enables in a row. */
const counterModel = (run) => () => {
  let [count, streak] = [0n, 0];
  return ({ enable }) => {
    const outputs = { count: streak >= run ? count ^ 1n : count };
    count = (count + enable) % 256n;
    streak = enable ? streak + 1 : 0;
    return outputs;
  };
};

test.each(ENGINES)("lanes on the %s engine find what the runs with their seeds find alone", (engine) => {
  const [model, options] = [counterModel(10), { engine, cycles: 70 }];
  const alone = Array.from({ length: 200 }, (_, lane) =>
    compareWithModel(Counter(8), model, { ...options, seed: 1000 + lane }),
  );
  const failing = alone.filter(({ mismatches }) => mismatches > 0);
  expect([alone[0].mismatches, failing.length > 1]).toEqual([0, true]);
  expect(compareWithModel(Counter(8), model, { ...options, seed: 1000, lanes: 200 })).toMatchObject({
    compared: 200 * 70,
    mismatches: failing.reduce((total, { mismatches }) => total + mismatches, 0),
    firstMismatch: failing[0].firstMismatch,
  });
  expect(Counter(8)).toMatchModel(counterModel(Infinity), { ...options, lanes: 130 });
});

test("an assertion that fails in one lane fails the comparison, with that lane's seed", () => {
  const Guarded = defineModule("Guarded", { a: input(4), y: output(4) }, (io) => {
    assertThat(io.a.ne(9));
    io.y.assign(io.a);
  });
  const check = () =>
    expect(Guarded).toMatchModel(
      () =>
        ({ a }) => ({ y: a }),
      { cycles: 1, lanes: 12 },
    );
  expect(check).toThrow(/in lane 8, assertion .*\(seed 9\)/);
});

test("lanes refuse a stimulus that would be the same in each", () => {
  expect(() => compareWithModel(Counter(8), counterModel(1), { stimulus: "exhaustive", lanes: 2 })).toThrow(
    "every lane would run the same stimulus",
  );
});

function expectSameSurvivors(circuit, model, options) {
  const [inTurn, inLanes] = ENGINES.map((engine) => faultCoverage(circuit, model, { ...options, engine, init: 0 }));
  expect(inLanes).toEqual(inTurn);
  expect([inTurn.detected > 0, inTurn.survivors.length > 0]).toEqual([true, true]);
}

test("faults in lanes and on threads leave the survivors that the event engine leaves, one at a time", () => {
  adjust(THREADING, { nodesBeforeStarting: 0, mostThreads: () => 2 });
  const sizes = { indexBits: 9 };
  const stimulus = bimode.stimulus(sizes);
  expectSameSurvivors(bimode.circuit(sizes), bimode.model(sizes), { stimulus, cycles: 4500, faults: 1000 });
});

test.each([1, 2, 4, 5, 6])("so they do in random circuit %i, where faults also reach clocks and latches", (seed) => {
  const netlist = elaborate(randomCircuit(seed));
  const clocks = CLOCKINGS[seed % CLOCKINGS.length];
  const model = () => {
    const sim = simulate(netlist, { clocks });
    sim.reset();
    return (inputs) => ({
      y: sim
        .run(1, { a: [Number(inputs.a)], b: [Number(inputs.b)] })
        .y.reduceRight((y, word) => (y << 32n) | BigInt(word), 0n),
    });
  };
  expectSameSurvivors(netlist, model, { clocks, cycles: 40, faults: 300 });
});

test("a fault that only an assertion notices is detected", () => {
  const Mirrored = defineModule("Mirrored", { a: input(1), y: output(1) }, (io) => {
    const [one, other] = [register("one", 1, { reset: 0 }), register("other", 1, { reset: 1 })];
    one.assign(io.a);
    other.assign(io.a.not());
    assertThat(one.xor(other));
    io.y.assign(io.a);
  });
  const model = () => (inputs) => ({ y: inputs.a });
  expectSameSurvivors(Mirrored, model, { cycles: 50 });
  expect(faultCoverage(Mirrored, model).survivors.map(({ net }) => net)).not.toContain("one");
});
