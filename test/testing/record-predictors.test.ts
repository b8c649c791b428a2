import {
  defineModule,
  defineRecordPredictor,
  elaborate,
  input,
  predictTrace,
  Random,
  readTrace,
  recordPorts,
  register,
  syntheticRecords,
  unused,
} from "latchwork";
import { gshare } from "latchwork/designs";
import { conditionHolds } from "latchwork/models";
import { conditionComparator } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { scratchFile } from "../support/helpers.js";
import { recordsIn, someRecords } from "../support/predictors.js";

const define = (spec) => defineRecordPredictor({ name: "mine", storageBits: () => 0, ...spec });
const answering = (predict, spec = {}) => define({ model: () => ({ predict, update() {} }), ...spec });

/** Says that each write repeats the one before. A `fault` is XORed into the circuit's answer. */
const repeater = (fault = 0) =>
  define({
    predicts: () => "value",
    valueBits: () => 8,
    model() {
      let last = 0;
      return {
        predict: ({ destination }) => (destination === 9 ? { skipped: true } : { predictedValue: last }),
        update: ({ destination, result }) => void (destination === undefined || (last = result & 255)),
      };
    },
    circuit: () =>
      defineModule(
        "Repeater",
        recordPorts(["writes", "destination", "result", "predictedValue", "skipped"], { value: 8 }),
        (io) => {
          const last = register("last", 8, { reset: 0, enable: io.valid.and(io.writes) });
          last.assign(io.result);
          io.predictedValue.assign(last.xor(fault));
          io.skipped.assign(io.destination.eq(9));
        },
      ),
  });

const writes = (destination, results) => results.map((result) => ({ pc: 1, destination, result }));

describe("a predictor of values", () => {
  const records = [...writes(1, [5, 5, 0x105, 6]), { pc: 2, taken: true }, ...writes(9, [7]), ...writes(2, [7])];

  test.each([false, true])(
    "is scored on the low bits of the writes that it does not skip (gates: %s)",
    async (gates) => {
      expect(await predictTrace(repeater(), records, { gates })).toMatchObject({
        ...{ branches: 5, mispredictions: 2, mismatches: 0 },
        values: { writes: 5, predicted: 5, right: 3, accuracy: 60, confidence: 60 },
      });
    },
  );

  test("is scored on its gates' answers, and the first that differs is named", async () => {
    expect(await predictTrace(repeater(1), records, { gates: true })).toMatchObject({
      ...{ mispredictions: 5, mismatches: 5 },
      firstMismatch: { branch: 0, pc: 1, output: "predictedValue" },
    });
  });

  test("is checked on the made-up program", () => {
    const test = { stimulus: repeater().stimulus(), cycles: 2000 };
    expect(repeater().circuit()).toMatchModel(repeater().model(), test);
    expect(repeater(4).circuit()).not.toMatchModel(repeater().model(), test);
  });

  test("loses accuracy but not confidence by abstaining", async () => {
    const shy = answering(({ destination }) => ({ hasValue: destination & 1, predictedValue: 5 }), {
      predicts: () => "value",
    });
    const { values } = await predictTrace(shy, [...writes(1, [5, 4]), ...writes(2, [5, 5])]);
    expect(values).toEqual({ writes: 4, predicted: 2, right: 1, accuracy: 25, confidence: 50 });
  });

  test("writes of 1, 2, 1, 2, 1, 2 have locality 0 at depth 1 and 4/6 at depth 4", async () => {
    const { registers } = await predictTrace(repeater(), writes(3, [1, 2, 1, 2, 1, 2]), { analyze: true });
    expect(registers).toMatchObject([{ register: 3, writes: 6, locality: { 1: 0, 4: 400 / 6, 16: 400 / 6 } }]);
  });
});

test("a predictor of targets is scored on every transfer, and wrong targets are told apart", async () => {
  const predictor = answering(() => ({ prediction: true, predictedTarget: 8 }), { predicts: () => "target" });
  const records = [
    ...[8, 9].flatMap((target) => [true, false].map((taken) => ({ pc: 1, taken, target }))),
    ...[{ pc: 2 }, { pc: 3, kind: "call", target: 8 }, { pc: 4, kind: "return", target: 4 }],
  ];
  expect(await predictTrace(predictor, records)).toMatchObject({ branches: 6, mispredictions: 4, wrongTargets: 2 });
});

test.each([
  [[], ["conditional"]],
  [["jumps"], ["conditional", "jump"]],
  [["writes"], ["other", "conditional", "jump"]],
])("a predictor that needs %j sees records of the kinds %j", async (needs, kinds) => {
  const seen = [];
  const model = () => ({ predict: () => ({ prediction: true }), update: ({ kind }) => seen.push(kind) });
  await predictTrace(define({ model, needs: () => needs }), [
    { pc: 1, destination: 1 },
    { pc: 2, taken: true },
    { pc: 3, kind: "jump" },
  ]);
  expect(seen).toEqual(kinds);
});

test("a plain predictor takes the conditional branches from a list of records", async () => {
  const records = someRecords(syntheticRecords(new Random(1), 12), 2000);
  const branches = records.filter(({ kind }) => kind === "conditional").map(({ pc, taken }) => ({ pc, taken }));
  expect(await predictTrace(gshare, records)).toEqual(await predictTrace(gshare, branches));
});

test.each(["taken", "valueA", "valueB", "result", "target"])(
  "a model cannot read %s before it has answered",
  async (field) => {
    const cheat = answering((instruction) => ({ prediction: Boolean(instruction[field]) }));
    await expect(predictTrace(cheat, [{ pc: 1, taken: true }])).rejects.toThrow(`reads "${field}" in predict()`);
  },
);

test("a model that needs the targets of untaken branches sees every target", async () => {
  const backwardTaken = answering(({ pc, target }) => ({ prediction: target <= pc }), {
    needs: () => ["untakenTargets"],
  });
  const table = (untaken) =>
    scratchFile("trace", `pc kind taken target\n8 conditional t 4\n10 conditional n ${untaken}\n`);
  expect(await predictTrace(backwardTaken, table("20"))).toMatchObject({ branches: 2, mispredictions: 0 });
  for (const source of [table("-"), [{ pc: 4, taken: false }]])
    await expect(predictTrace(backwardTaken, source)).rejects.toThrow(/needs the targets of untaken branches/);
});

describe("a confidence estimator", () => {
  /** Its base says taken. It doubts odd addresses, and reverses those that end in 11. */
  const estimator = (gateAt, fetchWidth, resolveCycles) =>
    define({
      frontEnd: () => gateAt && { fetchWidth, resolveCycles },
      model() {
        let inFlight = 0;
        return {
          predict: ({ pc }) => ({ prediction: pc % 4 !== 3, lowConfidence: pc % 2 === 1, reversed: pc % 4 === 3 }),
          update: ({ pc }) => void (inFlight += Number(pc % 4 === 1)),
          isGated: () => inFlight >= gateAt,
          resolveLowConfidence: () => void inFlight--,
        };
      },
    });

  test("has coverage and accuracy on the base's misses", async () => {
    const outcomes = { 0: "ttn", 1: "tn", 3: "nnt" };
    const records = Object.entries(outcomes).flatMap(([pc, text]) =>
      [...text].map((outcome) => ({ pc: Number(pc), taken: outcome === "t" })),
    );
    expect(await predictTrace(estimator(), records)).toMatchObject({
      mispredictions: 3,
      confidence: {
        ...{ baseMispredictions: 4, low: 5, lowAndMispredicted: 3, reversed: 3, rightlyReversed: 2 },
        ...{ coverage: 75, accuracy: 60 },
      },
    });
  });

  /** The same machine, a cycle at a time. */
  function byCycles(records, gateAt, fetchWidth, resolveCycles) {
    const stream = records.flatMap((record) => [...new Array(record.instructions - 1).fill(undefined), record]);
    let [cycle, fetched, next, wrongUntil, doubted] = [0, 0, 0, -1, []];
    for (; next < stream.length || cycle <= wrongUntil; cycle++) {
      doubted = doubted.filter((resolves) => resolves >= cycle);
      const isOpen = () => !gateAt || doubted.length < gateAt;
      if (cycle <= wrongUntil) fetched += isOpen() ? fetchWidth : 0;
      for (let slot = 0; slot < fetchWidth && isOpen() && cycle > wrongUntil && next < stream.length; slot++) {
        const branch = stream[next++];
        fetched++;
        if (branch?.pc % 4 === 1) doubted.push(cycle + resolveCycles);
        if (branch && branch.taken === (gateAt > 0 && branch.pc % 4 === 3)) wrongUntil = cycle + resolveCycles;
      }
    }
    return { cycles: cycle, fetched };
  }

  test("gates fetch, as worked by hand", async () => {
    // Cycle 0 fetches a doubted branch and 4 a missed one; 5 to 7 are wasted; 9 fetches one that is both.
    const records = [
      { pc: 1, taken: true, instructions: 2 },
      { pc: 2, taken: false, instructions: 2 },
      { pc: 5, taken: false, instructions: 4 },
    ];
    expect((await predictTrace(estimator(1, 2, 3), records)).gating).toEqual({
      ...{ cycles: 13, fetched: 14, ungatedCycles: 10, ungatedFetched: 20 },
      ...{ fetchSaved: 30, loss: 300 / 13 },
    });
  });

  test("gates fetch as a machine that is stepped cycle by cycle does", async () => {
    const random = new Random(5);
    for (let trial = 0; trial < 40; trial++) {
      const [gateAt, ...shape] = [3, 4, 12].map((most) => 1 + random.below(most));
      const records = Array.from({ length: 100 }, () => ({
        ...{ pc: random.below(4), taken: random.chance(0.8), instructions: 1 + random.below(6) },
      }));
      const [gated, plain] = [gateAt, 0].map((level) => byCycles(records, level, ...shape));
      expect((await predictTrace(estimator(gateAt, ...shape), records)).gating).toMatchObject({
        ...gated,
        ...{ ungatedCycles: plain.cycles, ungatedFetched: plain.fetched },
      });
    }
  });
});

test("every condition means the same in JavaScript, in the model and in gates", async () => {
  const signed = (value) => (value << 29) >> 29;
  const orders = { eq: (a, b) => a === b, ne: (a, b) => a !== b, always: () => true, never: () => false };
  for (const [name, holds] of Object.entries({
    lt: (a, b) => a < b,
    le: (a, b) => a <= b,
    gt: (a, b) => a > b,
    ge: (a, b) => a >= b,
  }))
    Object.assign(orders, { [`${name}u`]: holds, [name]: (a, b) => holds(signed(a), signed(b)) });
  const records = Object.entries(orders).flatMap(([condition, holds]) =>
    Array.from({ length: 64 }, (_, pc) => ({
      pc: pc >> 3,
      constant: pc & 7,
      condition,
      taken: holds(pc >> 3, pc & 7),
    })),
  );
  const oracle = answering(
    ({ condition, pc, constant }) => ({ prediction: conditionHolds(condition, pc, constant, 3) }),
    {
      circuit: () =>
        defineModule(
          "Oracle",
          recordPorts(["pc", "condition", "constant", "prediction"], { pc: 3, value: 3 }),
          (io) => {
            unused(io.valid);
            io.prediction.assign(conditionComparator(io.condition, io.pc, io.constant));
          },
        ),
    },
  );
  expect(await predictTrace(oracle, records, { gates: true })).toMatchObject({
    ...{ branches: 768, mispredictions: 0, mismatches: 0 },
  });
});

describe("mistakes", () => {
  const taken = () => ({ prediction: true });
  const branch = [{ pc: 1, taken: true }];
  const withPorts = (ports) => ({
    circuit: () =>
      defineModule("Mine", ports, (io) => {
        unused(
          ...Object.keys(ports)
            .filter((name) => name !== "prediction")
            .map((name) => io[name]),
        );
        if ("prediction" in ports) io.prediction.assign(1);
      }),
  });

  test.each([
    [
      ["jumps", "targets"],
      /two: mine needs unconditional transfers and branch targets.*\n.*seven-column, CBP-2, BT9 or CBP 2025/,
    ],
    [
      ["writes"],
      /needs values written to registers, which this trace lacks\n.*Use a CBP 2025 trace, or .*--trace FILE/,
    ],
    [["conditions"], /needs branch conditions, which this trace lacks\n.*No public format.*latchwork run/],
  ])("a file without %j says so, and how to get one", async (needs, message) => {
    await expect(predictTrace(answering(taken, { needs: () => needs }), scratchFile("two", "4 t\n"))).rejects.toThrow(
      message,
    );
  });

  test.each([
    [answering(taken, { needs: () => ["conditions"] }), /needs branch conditions/],
    [answering(taken, { predicts: () => "target" }), /needs branch targets/],
    [answering(taken, { needs: () => ["values"] }), /a field that mine needs cannot be "values"/],
    [answering(taken, { needs: () => "operands" }), /needs\(\) of mine gave "operands"/],
    [
      answering(taken, { needs: () => ["operands"] }),
      /needs branch operands.*\n.*give registerA, registerB, valueA and valueB/,
    ],
    [answering(taken, { predicts: () => "value" }), /needs values written/],
    [answering(() => true), /predicted true\n.*such as \{ prediction: true \}/],
    [answering(() => ({ taken: true })), /predicted undefined/],
    [answering(taken, { frontEnd: () => ({ fetchWidth: 1, resolveCycles: 1 }) }), /without the method isGated/],
    [answering(taken, { frontEnd: () => ({ fetchWidth: 0, resolveCycles: 1 }) }), /fetchWidth/],
  ])("case %# is refused", async (predictor, message) => {
    await expect(predictTrace(predictor, branch)).rejects.toThrow(message);
  });

  test("records from a file without targets do not pass for ones that have them", async () => {
    const trace = readTrace(scratchFile("two", "4 t\n"));
    const predictor = answering(() => ({ prediction: false }), { predicts: () => "target" });
    await expect(predictTrace(predictor, await recordsIn(trace))).rejects.toThrow(/needs branch targets/);
    await expect(predictTrace(predictor, trace.records())).rejects.toThrow(/is not a trace/);
  });

  test.each([
    [withPorts(recordPorts(["pc"])), /"prediction" is missing/],
    [withPorts({ ...recordPorts(["prediction"]), opcode: input(4) }), /"opcode" is not one/],
    [{ ...withPorts(recordPorts(["prediction"])), needs: () => ["jumps"] }, /"kind" is missing/],
  ])("circuit %# is refused", async (spec, message) => {
    const predictor = answering(taken, spec);
    await expect(predictTrace(predictor, branch, { gates: elaborate(predictor.circuit()) })).rejects.toThrow(message);
  });
});
