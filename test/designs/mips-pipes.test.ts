import { readFileSync } from "node:fs";
import { definePredictor, defineModule, predictorPorts, predictTrace, register, unused, when } from "latchwork";
import { describe, expect, test } from "vitest";
import { agiPipe } from "../../designs/processors/agi-pipe/index.js";
import { luiPipe } from "../../designs/processors/lui-pipe/index.js";
import { gshare } from "../../designs/predictors/gshare/index.js";
import { historyFixup } from "../../designs/predictors/history-fixup/index.js";
import { scratchFile } from "../support/helpers.js";
import { examplesIn, sumOf, watchGates } from "../support/in-order.js";

const EXAMPLES = examplesIn("mips");
const SMALL = { codeBits: 8, dataBits: 8 };
/** The tests keep to a few settings, since each is elaborated only once. */
const parametersOf = (pipe, cacheCycles) => ({
  ...SMALL,
  cacheCycles,
  ...(pipe === agiPipe && { predictor: "notTaken" }),
});
const assembled = (pipe, text, cacheCycles, more = {}) =>
  pipe.assemble(text.replaceAll(" / ", "\n"), { parameters: { ...parametersOf(pipe, cacheCycles), ...more } });

// The memory is empty, so the branch is taken.
const FIGURE_5 = "move a3,a0 / lw v1,4(a3) / beq v1,zero,L / nop / move a0,v1 / jal f / nop / L: break / f: break";
const FIELDS = "lw r2,0(r1) / add r5,r5,r2 / lw r3,4(r1) / add r5,r5,r3 / lw r4,8(r1) / add r5,r5,r4";

describe.each([1, 2, 3, 4])("with a cache of %i cycles", (N) => {
  test.each([
    ["Figure 5", FIGURE_5, 1, 1],
    ["a load and its use", "lw r1,0(r9) / add r2,r1,r1", 1, 0],
    ["a base and its load", "addi r1,r9,8 / lw r2,0(r1)", 0, 1],
    ["a loaded base", "lw r1,0(r9) / lw r2,0(r1)", 1, 1],
    ["three fields of a record", `addi r1,r0,16 / ${FIELDS}`, 3, 1],
    ["a base and its store", "addi r1,r9,8 / sw r2,0(r1)", 0, 1],
    ["loaded data that is stored", "lw r1,0(r9) / sw r1,4(r9)", 1, 0],
    ["register 0", "lw r0,0(r9) / lw r2,0(r0)", 0, 0],
    ["a load that is overwritten", "lw r1,0(r9) / li r1,4 / add r2,r1,r1", 0, 0],
  ])("%s stalls the model and the gates as the paper's rule says", (_, text, luiTimes, agiTimes) => {
    for (const [pipe, stalls] of [
      [luiPipe, luiTimes * N],
      [agiPipe, agiTimes * N],
    ]) {
      const program = assembled(pipe, text, N);
      const cycles = watchGates(pipe, program, ["retiring", "stalled", "squashed"]);
      const squashes = text === FIGURE_5 && pipe === agiPipe ? N : 0;
      const result = pipe.run(program);
      expect(result.counts).toMatchObject({ stalls, squashes });
      expect([sumOf(cycles, "stalled"), sumOf(cycles, "squashed")]).toEqual([stalls, squashes]);
      expect(cycles.length).toBe(sumOf(cycles, "retiring") + stalls + squashes + N + 3);
      expect(result.cycles).toBe(cycles.length);
    }
  });

  test("a use k instructions on stalls for N - k + 1 cycles", () => {
    for (const pipe of [luiPipe, agiPipe])
      for (let k = 1; k <= N + 2; k++) {
        const program = assembled(pipe, `lw r1,0(r9) / ${"nop / ".repeat(k - 1)}lw r2,0(r1)`, N);
        expect(pipe.run(program).counts.stalls).toBe(Math.max(0, N - k + 1));
      }
  });

  test("in Figure 5, LUI stalls the beq and AGI the lw", () => {
    const afterStall = (pipe) => {
      const cycles = watchGates(pipe, assembled(pipe, FIGURE_5, N), ["stalled", "address"]);
      return cycles[cycles.findLastIndex(({ stalled }) => stalled) + 1].address;
    };
    expect([afterStall(luiPipe), afterStall(agiPipe)]).toEqual([8, 4]);
  });

  test("branches cost LUI nothing, and AGI N (1 - b) Cb", () => {
    const loop = "li t0,20 / next: addiu t0,t0,-1 / andi t1,t0,3 / beqz t1,on / nop / nop / on: bnez t0,next / nop";
    // The first branch is taken 5 times in 20, and the second 19 times.
    for (const [pipe, predictor, wrong] of [
      [luiPipe, undefined, 0],
      [agiPipe, "notTaken", 5 + 19],
      [agiPipe, "taken", 15 + 1],
    ]) {
      const program = assembled(pipe, loop, N, predictor && { predictor });
      const { cycles, instructions, counts } = pipe.run(program, { gates: predictor !== "taken" });
      const accuracy = 1 - wrong / 40;
      expect(counts).toMatchObject({ branches: 40, mispredictions: wrong });
      expect(cycles - instructions - (N + 3)).toBeCloseTo(N * (1 - accuracy) * 40);
    }
  });

  test("a stall in the delay slot hides a squash, and a late register makes a jump miss", () => {
    const countsOf = (text) => agiPipe.run(assembled(agiPipe, text, N), { gates: true }).counts;
    expect(countsOf("li t0,4 / b L / lw t1,0(t0) / nop / L: break")).toMatchObject({ stalls: N - 1, squashes: 1 });
    const jump = (nops) => countsOf(`la t0,L / ${"nop / ".repeat(nops)}jr t0 / nop / nop / L: break`).squashes;
    expect([jump(N - 1), jump(N)]).toEqual([N, 0]);
  });
});

test("in Figure 5, AGI-2 squashes the second move and the jal, and never the nop", () => {
  const program = assembled(agiPipe, FIGURE_5, 2);
  const cycles = watchGates(agiPipe, program, ["retiring", "squashed", "address"]);
  const addresses = (port) => cycles.filter((cycle) => cycle[port]).map(({ address }) => address);
  expect(addresses("squashed")).toEqual([16, 20]);
  expect(addresses("retiring")).toEqual([0, 4, 8, 12, 28]);

  const vcd = scratchFile("figure.vcd", "");
  agiPipe.run(program, { vcd });
  const texts = readFileSync(vcd, "utf8").replaceAll("\\040", " ");
  for (const text of ["s[or $a0, $v1, $zero] ", "s[jal f] ", "sstall "]) expect(texts).toContain(text);
  expect(texts).not.toContain("[nop]");
});

describe.each([luiPipe, agiPipe])("$name", (pipe) => {
  const run = (name, options) =>
    pipe.run(
      pipe.assembleFile(EXAMPLES[name], { parameters: options ? parametersOf(pipe, 2) : { cacheCycles: 2 } }),
      options,
    );
  const ran = (text) => pipe.run(assembled(pipe, text, 1), { gates: true });

  test("sorts an array and sums a list on the gates", () => {
    const numbers = [31, -4, 15, 92, 65, -35, 89, 79, 32, 38, -46, 26, 43, 0, 27, 9];
    expect(run("sort", { gates: true }).data.array.map(Number)).toEqual(numbers.toSorted((a, b) => a - b));
    expect(run("sum-list", { gates: true }).data.total).toEqual([3n + 1n + 4n - 1n + 5n + 9n + 2n + 6n]);
  });

  test("the other examples give their answers, in instructions + stalls + squashes + N + 3 cycles", () => {
    const results = Object.fromEntries(Object.keys(EXAMPLES).map((name) => [name, run(name)]));
    for (const { cycles, instructions, counts, warnings, trap } of Object.values(results))
      expect([cycles, warnings, trap]).toEqual([instructions + counts.stalls + counts.squashes + 5, [], undefined]);
    expect(results.fibonacci.data.result).toEqual([144n]);
    const [text, copy] = ["text", "copy"].map((name) =>
      String.fromCharCode(...results.words.data[name].filter(Boolean).map(Number)),
    );
    expect([copy, Number(results.words.data.count)]).toEqual([text.toUpperCase(), text.split(" ").length]);
    const prices = Array.from({ length: 100 }, (_, index) => 7 * (index + 1)).filter((price) => (price >> 3) & 1);
    expect(Number(results.records.data.total)).toBe(prices.reduce((sum, price) => sum + price - (price % 16), 0));
  });

  test.each([
    ["li t0,0x7fffffff / addi t1,t0,1", 12, "signed overflow"],
    ["lw t1,2(zero)", 4, "not aligned"],
    ["li t0,6 / jalr t1,t0 / nop", 4, "not aligned"],
    ["sh t0,1(zero)", 5, "not aligned"],
    ["li v0,1 / syscall", 8, "only service is 10"],
  ])("%s stops with cause %i before anything after it acts", (text, cause, explanation) => {
    const { trap, registers } = ran(`${text} / li t1,1`);
    expect(trap).toEqual({ cause, message: expect.stringContaining(explanation) });
    expect(registers.$t1).toBe(0n);
  });

  test("service 10 ends a program, and a break in a delay slot gets a warning", () => {
    expect(ran("li v0,10 / syscall / li v0,1")).toMatchObject({ trap: undefined, registers: { $v0: 10n } });
    expect(ran("L: b L / break").warnings).toEqual([expect.stringContaining("delay slot of a branch that was taken")]);
    expect(ran("lw t0,256").warnings).toEqual([expect.stringContaining("beyond the 256 bytes")]);
  });
});

test("a return from main gets a warning before the cycle limit's error", () => {
  const warnings = [];
  const options = { maxCycles: 50, onWarning: (message) => warnings.push(message) };
  expect(() => luiPipe.run(assembled(luiPipe, "main: jr $ra / nop", 1), options)).toThrow("limit of 50 cycles");
  expect(warnings).toEqual([expect.stringContaining("end it with break")]);
});

test("AGI-1 misses what its predictor misses on the run's trace", async () => {
  const branches = [];
  const onStep = ({ records: [{ pc, kind, taken }] }) => kind === "conditional" && branches.push({ pc: pc / 4, taken });
  const { counts } = agiPipe.run(agiPipe.assembleFile(EXAMPLES.sort, { parameters: { predictor: "gshare" } }), {
    onStep,
  });
  const { mispredictions } = await predictTrace(gshare, branches, { parameters: { indexBits: 10 } });
  expect(counts.mispredictions).toBe(mispredictions);
});

describe("a user's predictor", () => {
  const lastOutcome = definePredictor({
    name: "last",
    parameters: { first: { summary: "the first guess", default: 0, min: 0, max: 1 } },
    storageBits: () => 1,
    model({ first }) {
      let last = first === 1;
      return { predict: () => last, update: (_, taken) => (last = taken) };
    },
    circuit: ({ first }) =>
      defineModule("Last", predictorPorts(32), (io) => {
        const last = register("last", 1, { reset: first });
        unused(io.pc);
        when(io.valid, () => last.assign(io.taken));
        io.prediction.assign(last);
      }),
  });

  test("guides the gates, with its own parameters", () => {
    const pipe = agiPipe.withPredictor(lastOutcome);
    const loop = "li t0,5 \n L: addiu t0,t0,-1 \n bnez t0,L \n nop";
    const misses = (first) =>
      pipe.run(pipe.assemble(loop, { parameters: { ...SMALL, first } }), { gates: true }).counts.mispredictions;
    expect([misses(0), misses(1)]).toEqual([2, 1]);
  });

  test("hears of a branch before it guesses one that is more than N cycles behind", () => {
    const calls = [];
    const model = () => ({
      predict: (pc) => (calls.push(`guess ${pc}`), false),
      update: (pc) => calls.push(`train ${pc}`),
    });
    const pipe = agiPipe.withPredictor(definePredictor({ name: "spy", storageBits: () => 0, model }));
    const callsAt = (cacheCycles) => {
      pipe.run(pipe.assemble("L: bnez zero,L \n nop \n bnez zero,L \n nop", { parameters: { cacheCycles } }));
      return calls.splice(0);
    };
    expect(callsAt(1)).toEqual(["guess 0", "train 0", "guess 2"]);
    expect(callsAt(2)).toEqual(["guess 0", "guess 2"]);
  });

  test("is refused if it has branches in flight, or a parameter of the pipe's", () => {
    expect(() => agiPipe.withPredictor(historyFixup)).toThrow("does not have the ports that agi-pipe drives");
    const parameters = { codeBits: { summary: "", default: 1, min: 1, max: 2 } };
    const clashing = definePredictor({ name: "p", parameters, storageBits: () => 0, model: () => lastOutcome.start() });
    expect(() => agiPipe.withPredictor(clashing)).toThrow('both have a parameter "codeBits"');
  });
});
