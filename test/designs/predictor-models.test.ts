// Worked examples that state what is inside a predictor, and so read the models' private fields.
import { HistoryTableModel } from "latchwork/models";
import { describe, expect, test } from "vitest";
import { BimodeModel } from "../../designs/bimode/model.js";
import { AgreeModel } from "../../designs/predictors/agree/model.js";
import { AliasDetectorModel } from "../../designs/predictors/alias-detector/model.js";
import { BimodePlusModel } from "../../designs/predictors/bimode-plus/model.js";
import { CombiningModel } from "../../designs/predictors/combining/model.js";
import { FilterModel } from "../../designs/predictors/filter/model.js";
import { GsharePlusModel } from "../../designs/predictors/gshare-plus/model.js";
import { BranchRing } from "../../designs/predictors/history-fixup/behaviour/branch-ring.js";
import { QueuedFutureFile } from "../../designs/predictors/history-fixup/behaviour/local-future.js";
import { HistoryFixupModel } from "../../designs/predictors/history-fixup/model.js";
import { MissBiasModel } from "../../designs/predictors/miss-bias/model.js";
import { skew, SkewedModel, unskew } from "../../designs/predictors/skewed/model.js";
import { TournamentModel } from "../../designs/predictors/tournament/model.js";
import { TwoLevelModel } from "../../designs/predictors/two-level/model.js";

const binary = (value, bits) => value.toString(2).padStart(bits, "0");

/** Trains one branch on outcomes such as "TTN", and gives what `look` sees after each. */
const run = (model, pc, outcomes, look = () => undefined) =>
  Array.from(outcomes, (outcome) => {
    model.update(pc, outcome === "T");
    return look();
  });

const BIMODE = { indexBits: 2, choiceBits: 2, historyBits: 0, choiceUpdate: "partial" };
const PAG = {
  scheme: "PAg",
  historyBits: 8,
  addressBits: 0,
  historyTableBits: 4,
  tagged: false,
  tagBits: 28,
  resetHistory: 0,
};

describe("history fix-up", () => {
  test("the queued future file follows Skadron, Martonosi and Clark's figure 12", () => {
    const pc = 0x444a00;
    const [ring, committed] = [new BranchRing(8), new HistoryTableModel({ indexBits: 10, historyBits: 6 })];
    const file = new QueuedFutureFile(ring, committed);
    const fetchTaken = (address, tag) => {
      const found = file.read(address);
      ring.add(address, tag);
      file.fetch(address, tag, found, true);
      return binary(found, 6);
    };
    committed.write(pc, 0b010001);
    fetchTaken(pc, 0);
    fetchTaken(pc + 1, 1);
    expect(fetchTaken(pc, 2)).toBe("100011");
    expect(binary(file.read(pc), 6)).toBe("000111");

    file.repair(0, false);
    ring.dropYoungest(ring.youngerThan(0));
    expect([file.read(pc), file.read(pc + 1), committed.read(pc)]).toEqual([0b100010, 0, 0b010001]);
  });

  const withTwoInFlight = (scheme, inFlight) => {
    const model = new HistoryFixupModel({
      scheme,
      indexBits: 6,
      historyBits: 6,
      inFlight,
      historyTableBits: 2,
      pendingBits: 1,
    });
    model.fetch(0, 0);
    model.fetch(0, 1);
    return model;
  };

  test("a full row of the unordered future file takes no more, and a repair clears it", () => {
    const model = withTwoInFlight("L3", 4);
    expect(model.keeper.read(0)).toBe(0b1);
    model.repair(1, false);
    expect(model.keeper.read(0)).toBe(0);
    model.commit(0, true);
    model.commit(1, false);
    expect(model.keeper.read(0)).toBe(0b10);
  });

  test("the history file takes a cycle for each entry that it undoes", () => {
    expect([0, 1].map((tag) => withTwoInFlight("L2", 4).repair(tag, false))).toEqual([2, 1]);
  });

  test.each([
    ["a branch was fetched with 2 in flight already", 2, (model) => model.fetch(0, 0)],
    ["a branch was fetched with tag 3, but the next tag is 2", 4, (model) => model.fetch(0, 3)],
    ["no branch with tag 2 is in flight", 4, (model) => model.repair(2, false)],
    ["no branch with tag -1 is in flight", 2, (model) => model.repair(-1, false)],
    ["the branch with tag 1 was committed before the older one with tag 0", 4, (model) => model.commit(1, true)],
  ])("%s", (message, inFlight, misuse) => {
    expect(() => misuse(withTwoInFlight("G1", inFlight))).toThrow(message);
  });
});

describe("a branch that takes over a history, in Chen, Lee, Postiff and Mudge's figure 3", () => {
  test.each([
    ["starts from the reset value if there are tags", { tagged: true, resetHistory: 0b11111111 }, "11111110"],
    ["inherits it if there are none", {}, "01100110"],
  ])("%s", (_, form, history) => {
    const model = new TwoLevelModel({ ...PAG, ...form });
    run(model, 0x13, "TNTTNNTT");
    run(model, 0x23, "N");
    expect(binary(model.explain(0x23).counter.index, 8)).toBe(history);
  });
});

describe("the taken and untaken flags of Kise, Katagiri, Honda and Yuba's table 2", () => {
  test.each([
    ["", "00", "init", "init"],
    ["TTT", "10", "all taken", "all taken"],
    ["NNN", "01", "all untaken", "all untaken"],
    ["TNT", "11", "both", "counter"],
    ["NTN", "11", "both", "counter"],
  ])('after "%s" they are %s', (outcomes, flags, biasState, plusState) => {
    const twoFlags = new GsharePlusModel({
      indexBits: 2,
      historyBits: 2,
      biasTable: "simple",
      firstShift: 0,
      secondShift: 0,
    });
    const plus = new BimodePlusModel(BIMODE);
    for (const model of [twoFlags, plus]) run(model, 1, outcomes);
    expect([twoFlags.biases.stateOf(1, 0), plus.modes[1]].map((state) => binary(state, 2))).toEqual([flags, flags]);
    const expected = (state) => (outcomes ? { init: 3, [state]: 1 } : { init: 4 });
    expect(twoFlags.census()).toEqual({ "all taken": 0, "all untaken": 0, both: 0, ...expected(biasState) });
    expect(plus.census()).toEqual({ "all taken": 0, "all untaken": 0, counter: 0, ...expected(plusState) });
  });
});

test.each([
  ["NNTTT", ["all untaken", "all untaken", 1, 2, 3]],
  ["TTNNN", ["all taken", "all taken", 2, 1, 0]],
])("a Bimode-Plus entry that sees %s goes through %j", (outcomes, states) => {
  const model = new BimodePlusModel(BIMODE);
  const state = () => {
    const census = model.census();
    return census.counter ? model.choice.read(1) : ["all taken", "all untaken"].find((name) => census[name]);
  };
  expect(run(model, 1, outcomes, state)).toEqual(states);
});

describe("skewing", () => {
  const indexes = (parameters, pc, history) => {
    const model = new SkewedModel({ enhanced: false, ...parameters });
    model.history.value = history;
    return Array.from(model.indexesOf(pc));
  };

  test("H and its inverse, on four bits", () => {
    expect([skew(0b0110, 4), unskew(0b0110, 4), skew(0b1011, 4), unskew(0b1011, 4)]).toEqual([
      0b0011, 0b1101, 0b0101, 0b0111,
    ]);
  });

  test.each([0, 1, 3, 4, 5, 8])("V = 1011 0110 gives the same three indexes with %i history bits", (historyBits) => {
    const pc = 0xf3b6 >> historyBits;
    const history = 0xb6 % 2 ** historyBits;
    expect(indexes({ indexBits: 4, historyBits }, pc, history)).toEqual([0b1111, 0b0010, 0b0011]);
    expect(indexes({ indexBits: 4, historyBits, enhanced: true }, pc, history)).toEqual([pc % 16, 0b0010, 0b0011]);
  });

  test("V may be wider than 32 bits", () => {
    // V2 = 2^21 and V1 = 0, so H(V2) = 2^21 + 2^20 and its inverse is 1.
    expect(indexes({ indexBits: 22, historyBits: 12 }, 2 ** 31, 0)).toEqual([2 ** 21 + 1, 1, 2 ** 20]);
  });
});

describe("the dual-indexed bias table", () => {
  const DUAL = { indexBits: 14, historyBits: 14, biasTable: "dual", firstShift: 11, secondShift: 5 };

  test.each([
    [0x2d, 0x3a34, 0x0cba],
    [0x09, 0x1a34, 0x283a],
  ])("with history %i, a taken branch at 0x1234 changes entries %i and %i", (history, first, second) => {
    const model = new GsharePlusModel(DUAL);
    model.history.value = history;
    model.update(0x1234, true);
    expect([model.biases.states[first], model.biases.states[second]]).toEqual([0b10, 0b01]);
    expect(model.census()).toEqual({ "all untaken": 2 ** 14 - 2, "flagged untaken": 1, "all taken": 1, both: 0 });
  });

  test("the second index answers for a branch that is never taken, when another spoils its first", () => {
    const model = new GsharePlusModel({ ...DUAL, indexBits: 4, historyBits: 1, secondShift: 0 });
    // Only the second index is low enough to take in the history, so the two histories stand for two branches.
    run(model, 0, "TN");
    expect(model.explain(0).source).toBe("counters");
    model.history.value = 1;
    expect([model.explain(0), model.predict(0)]).toEqual([{ source: "bias table" }, false]);
  });
});

describe("the alias detector", () => {
  const detector = (watched = 4) =>
    new AliasDetectorModel({ indexBits: 2, historyBits: 0, backupBits: 2, watched, counterInit: 2 });

  test("lists a counter at its third reversal in five steps, and releases it after five without one", () => {
    const model = detector();
    expect(run(model, 1, "NTNNNNNN", () => `${binary(model.reversals[1], 5)} ${model.explain(1).source}`)).toEqual([
      "00001 main",
      "00011 main",
      "00111 backup",
      "01110 backup",
      "11100 backup",
      "11000 backup",
      "10000 backup",
      "00000 main",
    ]);
  });

  test("a lone loop trips it at periods 2 to 4, and not at 5 to 7", () => {
    const trips = (period) => {
      const model = detector();
      return run(model, 1, `${"T".repeat(period - 1)}N`.repeat(20), () => model.explain(1).source).includes("backup");
    };
    expect([2, 3, 4, 5, 6, 7].filter(trips)).toEqual([2, 3, 4]);
  });

  test("a full list gives up the counter that was used longest ago", () => {
    const model = detector(2);
    for (const pc of [0, 1, 0, 2]) run(model, pc, "NTN");
    expect([0, 1, 2].map((pc) => model.explain(pc).source)).toEqual(["backup", "main", "backup"]);
  });
});

describe("explain", () => {
  const BTB = { indexBits: 4, historyBits: 0, btbBits: 2, tagBits: 30 };

  test("bi-mode names the chosen bank's counter", () => {
    const model = new BimodeModel(BIMODE);
    expect(model.explain(6)).toMatchObject({ source: "taken bank", counter: { table: { counterInit: 2 }, index: 2 } });
    run(model, 6, "N");
    expect(model.explain(6)).toMatchObject({
      source: "not-taken bank",
      counter: { table: { counterInit: 1 }, index: 2 },
    });
  });

  test("agree's counter is inverted once the bias is not taken", () => {
    const model = new AgreeModel(BTB);
    expect(model.explain(5).counter).toMatchObject({ index: 5, inverted: false });
    run(model, 5, "N");
    expect(model.explain(5).counter).toMatchObject({ index: 5, inverted: true });
  });

  test("a filtered branch has no counter", () => {
    const model = new FilterModel({ ...BTB, runBits: 1, filteredHistory: true });
    const [first, second] = run(model, 5, "NN", () => model.explain(5));
    expect(first).toMatchObject({ source: "gshare", counter: { index: 5 } });
    expect(second).toEqual({ source: "filter" });
  });

  test("combining turns to bimodal when gshare alone misses", () => {
    const model = new CombiningModel({ indexBits: 2, historyBits: 3 });
    run(model, 0, "N");
    run(model, 1, "T");
    expect(model.explain(0).source).toBe("gshare");
    run(model, 0, "N");
    expect(model.explain(0)).toMatchObject({ source: "bimodal", counter: { index: 0 } });
  });

  test("tournament names the local history even when gshare answers", () => {
    const model = new TournamentModel({
      indexBits: 4,
      historyBits: 4,
      choiceBits: 4,
      localHistoryBits: 5,
      historyTableBits: 2,
    });
    expect(model.explain(7)).toMatchObject({ source: "global", counter: { index: 7 }, history: { entry: 3, bits: 5 } });
  });

  test("miss-bias passes on what its base says, but no counter once it overrides", () => {
    const [counter, history] = [
      { table: { bits: 2, initial: 2 }, index: 9 },
      { entry: 1, bits: 3 },
    ];
    const stuck = { predict: () => true, update: () => undefined };
    const parameters = {
      missTableWays: 4,
      missTableSetBits: 9,
      missCounterBits: 4,
      hardBranches: 8,
      patternBits: 9,
      failureBits: 7,
    };
    const model = new MissBiasModel(
      { ...stuck, explain: () => ({ counter, history }), census: () => ({ init: 4 }) },
      parameters,
    );
    expect(run(model, 5, "N".repeat(19), () => model.explain(5)).slice(-2)).toEqual([
      { source: "base", counter, history },
      { source: "add-on", history },
    ]);
    expect(model.census()).toEqual({ init: 4 });
    expect(new MissBiasModel(stuck, parameters).census).toBeUndefined();
  });
});
