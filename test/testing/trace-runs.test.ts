import {
  defineModule,
  definePredictor,
  defineSpeculativePredictor,
  input,
  predictorPorts,
  predictTrace,
  Random,
} from "latchwork";
import { agree, bimodal, bimode, filter, gshare, historyFixup, skewed, twoLevel } from "latchwork/designs";
import { GshareModel } from "latchwork/models";
import { describe, expect, test } from "vitest";
import { someBranches } from "../support/predictors.js";

const analyze = async (predictor, parameters, branches, options = true) =>
  (await predictTrace(predictor, branches, { parameters, analyze: options })).analysis;
const run = (pc, letters) => [...letters].map((letter) => ({ pc, taken: letter === "T" }));
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("bias classes", () => {
  test("Lee, Chen and Mudge's table 3", async () => {
    const streams = [
      [0x001, 12, 11],
      [0x005, 20, 1],
      [0x100, 8, 3],
      [0x150, 10, 1],
    ];
    const branches = streams.flatMap(([pc, count, taken]) => run(2 * pc, "T".repeat(taken).padEnd(count, "N")));
    const { bias } = await analyze(bimodal, { indexBits: 1 }, branches);
    expect(bias).toMatchObject({
      counters: 1,
      streams: 4,
      classes: { stronglyTaken: { branches: 12 }, stronglyNotTaken: { branches: 30 }, weaklyBiased: { branches: 8 } },
      roles: {
        dominant: { branches: 30, changes: 1 },
        nonDominant: { branches: 12, changes: 1 },
        weaklyBiased: { branches: 8, changes: 1 },
      },
      profile: [{ dominant: 0.6, nonDominant: 0.24, weaklyBiased: 0.16 }],
    });
  });

  test("strongly taken is dominant on a tie", async () => {
    const { bias } = await analyze(bimodal, { indexBits: 1 }, [...run(0, "NNN"), ...run(2, "TTT")]);
    expect([bias.roles.dominant.mispredictions, bias.roles.nonDominant.mispredictions]).toEqual([2, 1]);
  });

  test("they and the aliasing agree with a plain count over thousands of streams", async () => {
    const branches = someBranches(40_000, 16);
    const [counters, streams, lastUser] = [new Array(64).fill(2), new Map(), []];
    const aliasing = { branches: 40_000, aliased: 0, destructive: 0, constructive: 0 };
    const step = (counter, taken) => Math.max(0, Math.min(3, counter + (taken ? 1 : -1)));
    let history = 0;
    for (const { pc, taken } of branches) {
      const index = (pc ^ history) % 64;
      const stream = streams.get(`${pc} ${index}`) ?? { own: 2, count: 0, taken: 0, misses: 0 };
      const [missed, ownMissed] = [counters[index], stream.own].map((counter) => counter >= 2 !== taken);
      streams.set(`${pc} ${index}`, {
        own: step(stream.own, taken),
        count: stream.count + 1,
        taken: stream.taken + taken,
        misses: stream.misses + missed,
      });
      aliasing.aliased += (lastUser[index] ?? pc) !== pc;
      aliasing.destructive += missed && !ownMissed;
      aliasing.constructive += !missed && ownMissed;
      [counters[index], lastUser[index], history] = [step(counters[index], taken), pc, (2 * history + taken) % 64];
    }
    const weak = [...streams.values()].filter(({ count, taken }) => 10 * taken > count && 10 * taken < 9 * count);
    const weaklyBiased = {
      branches: sum(weak.map(({ count }) => count)),
      mispredictions: sum(weak.map(({ misses }) => misses)),
    };
    expect(streams.size).toBeGreaterThan(2000);
    expect(await analyze(gshare, { indexBits: 6 }, branches)).toMatchObject({
      aliasing,
      bias: { streams: streams.size, classes: { weaklyBiased } },
    });
  });
});

test.each([
  ["wide counters", bimodal, { counterBits: 3, counterInit: 0 }],
  ["bi-mode's two banks", bimode, { historyBits: 0 }],
  ["agree's inverted counters", agree, { historyBits: 0, btbBits: 12 }],
])("with a counter each, nothing is put down to aliasing: %s", async (_, predictor, parameters) => {
  const { aliasing } = await analyze(predictor, parameters, someBranches(5000, 8));
  expect(aliasing).toEqual({ branches: 5000, aliased: 0, destructive: 0, constructive: 0 });
});

test("the first h uses after a history changes owner are transitional", async () => {
  const branches = [...run(0, "TTTTT"), ...run(2, "NNNNN"), ...run(0, "TT"), ...run(1, "T")];
  const { histories } = await analyze(twoLevel, { scheme: "PAg", historyBits: 3, historyTableBits: 1 }, branches);
  expect(histories).toEqual({
    ownerChanges: 2,
    transitional: { branches: 5, mispredictions: 4 },
    steady: { branches: 8, mispredictions: 2 },
  });
});

test("the worst branches, the footprint, the one-way share and the windows", async () => {
  const branches = [...run(1, "TTTTTTTTTTTTTT"), ...run(2, "TTNN"), ...run(3, "N"), ...run(4, "T")];
  expect(await analyze(bimodal, {}, branches, { worst: 5, window: 17 })).toMatchObject({
    staticBranches: 4,
    footprint: 2,
    oneWay: { wholeTrace: 16, soFar: 18 },
    worst: [
      { address: "0x2", executions: 4, taken: 2, mispredictions: 2 },
      { address: "0x3", executions: 1, taken: 0, mispredictions: 1 },
    ],
    concentration: { mispredictions: 3, worst8: 3 },
    windows: [{ mispredictions: 1 }, { mispredictions: 2 }],
  });
});

test("coverage is by source, and what a model cannot explain is left out", async () => {
  const { sources } = await analyze(filter, { runBits: 2 }, run(9, "TTTTTTN"));
  expect(sources).toEqual({ gshare: { branches: 4, mispredictions: 0 }, filter: { branches: 3, mispredictions: 1 } });
  expect(await analyze(skewed, {}, run(9, "TN"))).toMatchObject({
    staticBranches: 1,
    bias: undefined,
    aliasing: undefined,
  });
});

describe("gshare's kernel", () => {
  const branches = someBranches(70_000, 32);

  test("misses as often as predict and update do, over more than one batch", async () => {
    const random = new Random(2);
    for (let trial = 0; trial < 12; trial++) {
      const [indexBits, counterBits] = [1 + random.below(16), 1 + random.below(8)];
      const parameters = {
        ...{
          indexBits,
          counterBits,
          counterInit: random.below(2 ** counterBits),
          historyBits: random.below(indexBits + 1),
        },
        ...{ historyShift: random.pick(["left", "right"]), historyAlign: random.pick(["top", "bottom"]) },
      };
      const model = gshare.start(parameters);
      const misses = branches.filter(
        ({ pc, taken }) => [model.predict(pc) !== taken, model.update(pc, taken)][0],
      ).length;
      expect((await predictTrace(gshare, branches, { parameters })).mispredictions, JSON.stringify(parameters)).toBe(
        misses,
      );
    }
  });

  test("stands aside for a subclass that predicts in its own way", async () => {
    class Stubborn extends GshareModel {
      predict() {
        return true;
      }
    }
    const stubborn = definePredictor({
      name: "stubborn",
      model: () => new Stubborn({ indexBits: 8, historyBits: 8 }),
      storageBits: () => 0,
    });
    expect((await predictTrace(stubborn, branches)).mispredictions).toBe(branches.filter(({ taken }) => !taken).length);
  });
});

describe("the front end for branches in flight", () => {
  test("varies its occupancy, resolves out of order, follows wrong paths and commits the trace", async () => {
    const [inFlight, committed, occupancies] = [[], [], new Set()];
    let [squashed, olderAfterYounger] = [0, 0];
    const spy = defineSpeculativePredictor({
      name: "spy",
      inFlight: () => 6,
      storageBits: () => 0,
      model: () => ({
        fetch(pc, tag) {
          occupancies.add(inFlight.push({ pc, tag }));
          return true;
        },
        repair(tag) {
          const younger = inFlight.splice(inFlight.findIndex((branch) => branch.tag === tag) + 1);
          inFlight.at(-1).wasRepaired = true;
          squashed += younger.length;
          olderAfterYounger += younger.some(({ wasRepaired }) => wasRepaired);
          return 0;
        },
        commit: (_, taken) => void committed.push({ pc: inFlight.shift().pc, taken }),
      }),
    });
    const branches = someBranches(2000);
    expect((await predictTrace(spy, branches)).mispredictions).toBe(branches.filter(({ taken }) => !taken).length);
    expect(committed).toEqual(branches.slice(0, Math.max(1994, committed.length)));
    expect([...occupancies].sort()).toEqual([1, 2, 3, 4, 5, 6]);
    expect(Math.min(squashed, olderAfterYounger)).toBeGreaterThan(10);
  });

  test("gates that differ only in their timing are caught", async () => {
    const sizes = { indexBits: 6, historyBits: 3 };
    const mixed = defineSpeculativePredictor({
      name: "mixed",
      inFlight: () => 8,
      storageBits: () => 0,
      circuit: () => historyFixup.circuit({ ...sizes, scheme: "L2" }),
      model: () => ({ fetch: () => true, repair: () => 0, commit() {} }),
    });
    const { firstMismatch } = await predictTrace(mixed, [...run(1, "N"), ...run(2, "TTT")], { gates: true });
    expect(firstMismatch).toEqual({ branch: 1, pc: 2, gates: true, model: true });
  });
});

describe("a user's mistakes", () => {
  const spec = { name: "mine", model: () => ({ predict: () => 1, update() {} }), storageBits: () => 0 };
  const answering = (answer) => ({ model: () => ({ predict: (pc) => (pc === 2 ? answer : true), update() {} }) });
  const withMethods = (methods) => ({ model: () => ({ ...spec.model(), ...methods }) });
  const withPorts = (ports) => ({ circuit: () => defineModule("Mine", ports, () => undefined) });

  test("1 and 0 will do for an answer", async () => {
    expect(await predictTrace(definePredictor(spec), run(1, "TNN"))).toMatchObject({ branches: 3, mispredictions: 2 });
  });

  test.each([
    [answering(undefined), {}, /predicted something that is neither true nor false/],
    [answering(2), {}, /neither true nor false/],
    [answering("T"), { analyze: true }, /predicted "T"/],
    [{ model: () => ({ predict: () => true }) }, {}, /without the method update\(\)/],
    [{}, { gates: true }, /mine has a model but no circuit/],
    [withPorts({ ...predictorPorts(4), taken: input(2) }), { gates: true }, /"taken" is missing or different/],
    [withPorts(predictorPorts(33)), { gates: true }, /"pc" of Mine has 33 bits/],
    [{ storageBits: 12 }, {}, /trace-runs.test.ts:\d+: "storageBits" of mine is 12/],
    [
      withMethods({ explain: () => ({ counter: 0 }) }),
      { analyze: true },
      /gave undefined for counter.table.counterBits/,
    ],
    [withMethods({ explain: () => ({ history: 3 }) }), { analyze: true }, /gave undefined for history.entry/],
    [
      withMethods({ explain: () => ({ counter: { table: { counterBits: 2, counterInit: 2 }, index: 0 } }) }),
      { analyze: true },
      /over 256 tables/,
    ],
    [withMethods({ run: () => 0.5 }), {}, /gave 0.5 for the misses from run/],
    [{ modle: 1 }, {}, /"modle"/],
  ])("mistake %# is explained", async (change, options, message) => {
    const attempt = async () =>
      predictTrace(definePredictor({ ...spec, ...change }), [...run(1, "T"), ...run(2, "T".repeat(300))], options);
    await expect(attempt()).rejects.toThrow(message);
  });
});
