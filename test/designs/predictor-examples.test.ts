import {
  census,
  defineModule,
  definePredictor,
  elaborate,
  predictorPorts,
  predictTrace,
  Random,
  simulate,
  unused,
} from "latchwork";
import * as designs from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { outcomesAt, PREDICTIONS, repeated, someBranches } from "../support/predictors.js";

const { agree, aliasDetector, bimodal, bimode, bimodePlus, combining, filter, gshare, gsharePlus } = designs;
const { historyFixup, missBias, skewed, tournament, twoLevel, withMissBias } = designs;
const KB = 8192;

const alwaysTaken = definePredictor({
  name: "always-taken",
  circuit: () =>
    defineModule("AlwaysTaken", predictorPorts(1), (io) => {
      unused(io.valid, io.pc, io.taken);
      io.prediction.assign(1);
    }),
  model: () => ({ predict: () => true, update() {} }),
  storageBits: () => 0,
});

describe.each(Object.entries(PREDICTIONS))("worked examples on the %s", (_, predictions) => {
  test.each([
    ["bimodal", bimodal, {}, 1],
    ["gshare", gshare, {}, 99],
    ["bi-mode", bimode, {}, 2],
    ["Bimode-Plus", bimodePlus, {}, 1],
    ["agree", agree, { btbBits: 2 }, 1],
    ["filter", filter, { btbBits: 2, runBits: 2 }, 7],
    ["combining", combining, {}, 3],
  ])("two opposite branches that share a counter in gshare: %s", (_, predictor, sizes, misses) => {
    const letters = predictions(
      predictor,
      { indexBits: 2, ...sizes },
      repeated(50, [
        [0, true],
        [3, false],
      ]),
    );
    expect([...letters].filter((letter, at) => letter !== "TN"[at % 2])).toHaveLength(misses);
  });

  test("outcomes N T N N show bi-mode's exception", () => {
    expect(predictions(bimode, { historyBits: 0 }, outcomesAt(0, "NTNN"))).toBe("TNNN");
    expect(predictions(bimode, { historyBits: 0, choiceUpdate: "always" }, outcomesAt(0, "NTNN"))).toBe("TNNT");
  });

  test("Bimode-Plus leaves Plus mode", () => {
    expect(predictions(bimodePlus, { historyBits: 0 }, outcomesAt(5, "NNTTT"))).toBe("TNNNT");
  });

  test("the miss-bias add-on first overrides a stuck base on a branch's 20th execution", () => {
    expect(predictions(withMissBias(alwaysTaken), {}, outcomesAt(77, "N".repeat(22)))).toBe(`${"T".repeat(19)}NNN`);
  });

  test("once trained, current history never misses A and B after A and B", () => {
    const random = new Random(3);
    const branches = Array.from({ length: 300 }, () => [random.chance(0.5), random.chance(0.5)]).flatMap(([a, b]) => [
      [1, a],
      [2, b],
      [3, a && b],
    ]);
    const letters = predictions(twoLevel, { scheme: "GAs", historyBits: 2, addressBits: 2 }, branches);
    const missed = (pc) =>
      branches.filter(([own, taken], at) => own === pc && at > 150 && (letters[at] === "T") !== taken);
    expect(missed(3)).toEqual([]);
    expect(missed(1).length).toBeGreaterThan(50);
  });

  test("without history, gshare and PAs are bimodal", () => {
    const branches = someBranches(3000).map(({ pc, taken }) => [pc, taken]);
    const expected = predictions(bimodal, { indexBits: 5 }, branches);
    expect(predictions(gshare, { indexBits: 5, historyBits: 0 }, branches)).toBe(expected);
    expect(predictions(twoLevel, { historyTableBits: 3, historyBits: 0, addressBits: 5 }, branches)).toBe(expected);
    expect(predictions(gshare, { indexBits: 5, historyBits: 1 }, branches)).not.toBe(expected);
  });
});

describe("worked examples inside the gates", () => {
  /** Runs the branches, and gives what `look` sees after each. */
  function watch(predictor, sizes, branches, look) {
    const sim = simulate(predictor.circuit(sizes));
    sim.reset();
    return branches.map(([pc, taken]) => {
      sim.set({ valid: 1, pc, taken });
      sim.tick();
      return look(sim);
    });
  }

  test("skewing V = 1011 0110", () => {
    const [indexes] = watch(skewed, { indexBits: 4, historyBits: 0 }, [[0b1011_0110, true]], (sim) =>
      [1, 2, 3].map((bank) => sim.probe(`bank${bank}.index`)),
    );
    expect(indexes).toEqual([0b1111n, 0b0010n, 0b0011n]);
  });

  test.each([
    ["TNTTNT", 0x3a34n, 0x0cban],
    ["TNNT", 0x1a34n, 0x283an],
  ])("gshare+'s two indexes after %s", (history, first, second) => {
    const found = watch(gsharePlus, {}, outcomesAt(0x1234, history), (sim) => [
      sim.probe("bias.firstIndex"),
      sim.probe("bias.secondRow"),
    ]);
    expect(found.at(-1)).toEqual([first, second % 0x2000n]);
  });

  test("a Bimode-Plus entry goes all untaken, all untaken, 1, 2, 3", () => {
    const entries = watch(bimodePlus, { historyBits: 0 }, outcomesAt(5, "NNTTT"), (sim) =>
      sim.readMemory("choices", 5),
    );
    expect(entries).toEqual([0b0_01n, 0b0_01n, 0b1_01n, 0b1_10n, 0b1_11n]);
  });

  test("the alias detector lists a counter and releases it", () => {
    const states = watch(
      aliasDetector,
      { indexBits: 1, historyBits: 0 },
      outcomesAt(0, "NTNNNNNN"),
      (sim) =>
        `${(sim.readMemory("records", 0) % 32n).toString(2).padStart(5, "0")}${sim.readMemory("selects", 0) ? "*" : ""}`,
    );
    expect(states.join(" ")).toBe("00001 00011 00111* 01110* 11100* 11000* 10000* 00000");
  });

  test.each([
    [{ tagged: true, resetHistory: 0b1111_1111 }, 0b1111_1110n],
    [{}, 0b0001_0110n],
  ])("a branch that takes over a history, with %o", (sizes, history) => {
    const branches = [...outcomesAt(1, "TNTT"), [3, false]];
    expect(
      watch(twoLevel, { historyTableBits: 1, ...sizes }, branches, (sim) => sim.probe("local.history")).at(-1),
    ).toBe(history);
  });
});

describe("costs", () => {
  test.each([
    ["Bimode-Plus 14", bimodePlus, { indexBits: 14 }, 14 * KB],
    ["Bimode-Plus 15", bimodePlus, { indexBits: 15 }, 28 * KB],
    ["Bimode-Plus 16", bimodePlus, { indexBits: 16 }, 56 * KB],
    ["PAs", twoLevel, { historyTableBits: 10, historyBits: 2, addressBits: 8 }, 512 * 8],
    ["tagged PAg", twoLevel, { scheme: "PAg", historyTableBits: 7, tagged: true }, 128 * (8 + 25 + 1) + 512],
    ["combining", combining, { indexBits: 13 }, 8 * KB],
    ["tournament", tournament, {}, 28_672],
    ["gshare 14", gshare, { indexBits: 14 }, 32_768],
    ["gshare+", gsharePlus, { indexBits: 15 }, 16 * KB],
    ["skewed", skewed, { indexBits: 10 }, 6 * 1024],
  ])("%s, in the circuit's memories too", (_, predictor, sizes, bits) => {
    expect([predictor.storageBits(sizes), census(elaborate(predictor.circuit(sizes))).memoryBits]).toEqual([
      bits,
      bits,
    ]);
  });

  test("the miss-bias add-on has a 49-bit word, 1 KB of miss counters and 2 KB of patterns", () => {
    expect(withMissBias(alwaysTaken).storageBits()).toBe(8 * 49 + KB + 2 * KB);
    expect(missBias.storageBits({ indexBits: 13 })).toBe(8 * KB + 24_968);
  });

  test("a queue of 20 histories of 12 bits is 240 bits", () => {
    const [queued, plain] = ["G1", "global-commit"].map((scheme) =>
      historyFixup.storageBits({ scheme, inFlight: 20, historyBits: 12 }),
    );
    expect(queued - plain).toBe(240);
  });
});

describe("with branches in flight", () => {
  const branches = someBranches(4000, 5);
  const sizes = { indexBits: 7, historyBits: 4, inFlight: 6 };
  const letters = (predictor, parameters) =>
    PREDICTIONS.model(
      predictor,
      parameters,
      branches.map(({ pc, taken }) => [pc, taken]),
    );
  const lettersOf = (scheme, more = {}) =>
    letters(historyFixup, { scheme, ...sizes, ...(/^l/i.test(scheme) && { historyTableBits: 2 }), ...more });

  test.each([
    ["G1", ["G2", "G3", "G4"], ["global-commit", "global-none"]],
    ["L1", ["L2", "L4"], ["L3", "local-commit", "local-none"]],
  ])("%s predicts as %s do, and not as %s", (scheme, same, others) => {
    for (const other of same) expect(lettersOf(other), other).toBe(lettersOf(scheme));
    for (const other of others) expect(lettersOf(other), other).not.toBe(lettersOf(scheme));
  });

  test("with one in flight, fix-up is update at commit, which is the plain predictor", () => {
    const global = letters(gshare, { indexBits: 7, historyBits: 4 });
    const local = letters(twoLevel, { historyBits: 4, addressBits: 3, historyTableBits: 2 });
    for (const scheme of ["G1", "G2", "G3", "G4", "global-commit"])
      expect(lettersOf(scheme, { inFlight: 1 })).toBe(global);
    for (const scheme of ["L1", "L2", "L3", "L4", "local-commit"])
      expect(lettersOf(scheme, { inFlight: 1 })).toBe(local);
  });

  test.each(["G1", "G2", "G3", "G4", "L1", "L2", "L4"])(
    "under %s every branch that commits saw its true history",
    (scheme) => {
      const isLocal = scheme.startsWith("L");
      const parameters = { scheme, indexBits: 4, historyBits: 4, inFlight: 6, ...(isLocal && { historyTableBits: 2 }) };
      const sim = simulate(historyFixup.circuit(parameters));
      sim.reset();
      const [inFlight, histories] = [[], [0, 0, 0, 0]];
      let [head, commits] = [0, 0];
      for (const inputs of historyFixup.stimulus(parameters)) {
        sim.set(inputs);
        if (sim.get("recovering") === 0n) {
          if (inputs.commit) {
            const { pc, seen, taken } = inFlight[head];
            const entry = isLocal ? pc : 0;
            expect(seen).toBe(histories[entry]);
            [histories[entry], head] = [(2 * histories[entry] + taken) % 16, (head + 1) % 6];
            if (++commits === 600) break;
          }
          if (inputs.resolve) inFlight[inputs.resolveTag].taken = inputs.taken;
          const seen = Number(sim.probe("table.index")) ^ (isLocal ? 0 : inputs.pc);
          if (inputs.fetch && sim.get("ready") === 1n) inFlight[sim.get("tag")] = { pc: inputs.pc, seen };
        }
        sim.tick();
      }
    },
  );

  test.each(["G3", "L2"])("the gates of %s follow a trace", async (scheme) => {
    const options = { parameters: { scheme, ...sizes } };
    const { mispredictions } = await predictTrace(historyFixup, branches, options);
    expect(await predictTrace(historyFixup, branches, { ...options, gates: true })).toMatchObject({
      mispredictions,
      mismatches: 0,
    });
  });
});
