// The worked examples of Ramamoorthy and Li, and those that follow from their rules, on the gates.
import { census, Random } from "latchwork";
import { bestCycles, multiplyTime } from "latchwork/models";
import { describe, expect, test } from "vitest";
import { commonDataBus } from "../../designs/pipelines/common-data-bus/index.js";
import { convergenceDivider } from "../../designs/pipelines/convergence-divider/index.js";
import { csaMultiplier } from "../../designs/pipelines/csa-multiplier/index.js";
import { davidsonController } from "../../designs/pipelines/davidson-controller/index.js";
import { vectorChain } from "../../designs/pipelines/vector-chain/index.js";
import { netlistOf, range, runProgram, runVectors, started as startedOn, vectorOp } from "../support/pipelines.js";

// These runs are too short to repay compiling.
const started = (design, parameters = {}) => startedOn(design, parameters, "event");

describe("davidson-controller", () => {
  /** The cycles with a grant, and each collision as its cycle and its segments. */
  function observe(table, cycles, inputsAt) {
    const sim = started(davidsonController, { table });
    const seen = { grants: [], collisions: [], states: [] };
    for (const cycle of range(cycles)) {
      sim.set(inputsAt(cycle));
      const isGranted = sim.get("grant");
      if (sim.get("collision")) seen.collisions.push([cycle, sim.bits("collision")]);
      sim.tick();
      if (!isGranted) continue;
      seen.grants.push(cycle);
      seen.states.push(sim.bits("state"));
    }
    return seen;
  }

  test("a request held high is granted four times in eight", () => {
    expect(observe(undefined, 18, () => ({ request: 1 }))).toMatchObject({
      grants: [0, 1, 2, 3, 8, 9, 10, 11, 16, 17],
      collisions: [],
    });
  });

  test("the paper's other best cycle goes through its states", () => {
    const grants = [0, 2, 3, 5, 8, 10];
    expect(observe(undefined, 20, (cycle) => ({ request: grants.includes(cycle) }))).toEqual({
      grants,
      states: ["1000", "1010", "1101", "1011", "1001", "1010"],
      collisions: [],
    });
  });

  test("a start that is forced at latency 4, and at no other, collides in S1 and then in S2", () => {
    const collisionsAt = (latency) =>
      observe(undefined, 16, (cycle) => ({ force: cycle === 0 || cycle === latency })).collisions;
    expect([1, 2, 3, 5, 6].flatMap(collisionsAt)).toEqual([]);
    expect(collisionsAt(4)).toEqual([
      [5, "0001"],
      [6, "0010"],
    ]);
  });

  test("a straight pipe starts a task in every cycle, with no flip-flop in its controller", () => {
    const table = "X../.X./..X";
    expect(observe(table, 6, () => ({ request: 1 }))).toMatchObject({ grants: range(6), collisions: [] });
    expect(census(netlistOf(davidsonController, { table })).registerBits).toBe(3);
  });

  test("where greed does not pay, the gates grant the best cycle", () => {
    // Latencies 2, 4, 5 and 7 are forbidden. Greed takes 1 and then 8, but 3 can be kept up for ever.
    const table = "X....X.X/.X.X..../..X...X.";
    const greedy = observe(table, 36, () => ({ request: 1 }));
    const [{ latencies }] = bestCycles(table).cycles;
    const best = observe(table, 36, (cycle) => ({ request: cycle % latencies[0] === 0 }));
    expect([latencies, greedy.grants.length, best.grants.length, best.collisions]).toEqual([[3], 8, 12, []]);
  });
});

describe("csa-multiplier", () => {
  /** The outputs after each clock; entry 0 is after the one that loads the factors. */
  function multiply(parameters, multiplicand, multiplier, clocks) {
    const sim = started(csaMultiplier, parameters);
    sim.set({ start: 1, multiplicand, multiplier });
    return range(clocks + 1).map(() => {
      sim.tick();
      sim.set({ start: 0 });
      return Object.fromEntries(["partialSum", "savedCarries", "product", "done"].map((name) => [name, sim.get(name)]));
    });
  }

  test("PS3 and CS3 after each clock of 0x1234 x 0xBD67", () => {
    const clocks = multiply({}, 0x1234, 0xbd67, 7);
    expect(clocks.slice(3).map(({ partialSum, savedCarries }) => [partialSum, savedCarries])).toEqual([
      [0xfffe7f6cn, 0x00000000n],
      [0x001aececn, 0xffc82600n],
      [0x0316aeecn, 0xf990c800n],
      [0x1db926ecn, 0xc62d9000n],
      [0xf205b6ecn, 0x1b720000n],
    ]);
    expect(clocks[7]).toMatchObject({ product: 0x0d77b6ecn, done: 1n });
  });

  test("0xFFFF squared is right after 7 clocks, and wrong after 6", () => {
    const [sixth, seventh] = multiply({}, 0xffff, 0xffff, 7).slice(6);
    expect(seventh).toMatchObject({ product: 0xfffe0001n, done: 1n });
    expect([sixth.product === 0xfffe0001n, sixth.done]).toEqual([false, 0n]);
  });

  test("the paper's formula allows one carry-save delay more than the gates take, and gives 390 ns", () => {
    for (const width of [5, 16]) {
      const clocks = multiply({ width }, 1, 1, 10).findIndex(({ done }) => done);
      expect(multiplyTime({ width, carrySaveDelay: 40, adderDelay: 70 })).toBe((clocks + 1) * 40 + 70);
    }
    const times = [40, 20, 25].map((carrySaveDelay) => multiplyTime({ width: 16, carrySaveDelay, adderDelay: 70 }));
    expect(times).toEqual([390, 230, 270]);
  });

  test("eight bits a cycle gain nothing at 16 bits, and one clock at 24", () => {
    const clocksFor = (width, bitsPerCycle) =>
      multiply({ width, bitsPerCycle }, 1, 1, 12).findIndex(({ done }) => done);
    expect([clocksFor(16, 4), clocksFor(16, 8), clocksFor(24, 4), clocksFor(24, 8)]).toEqual([7, 7, 9, 8]);
  });
});

describe("convergence-divider", () => {
  test("0.5 / 0.75 goes through the exact pairs, with each numerator one clock behind its denominator", () => {
    const sim = started(convergenceDivider);
    sim.set({ start: 1, dividend: 0x8000, divisor: 0xc000 });
    const pairs = range(14).map(() => {
      sim.tick();
      sim.set({ start: 0 });
      return ["numerator", "denominator"].map((name) => Number(sim.get(name)) / 2 ** 20);
    });
    expect([0, 3, 4, 7, 10].map((clock) => pairs[clock])).toEqual([
      [0.5, 0.75],
      [0.5, 0.9375],
      [0.625, 0.9375],
      [0.6640625, 0.99609375],
      [0.666656494140625, 1 - 2 ** -16],
    ]);
    expect(["done", "quotient", "exponent"].map((name) => sim.get(name))).toEqual([1n, 0xaaaan, 0n]);
  });

  test("a divisor of 0 is flagged", () => {
    const sim = started(convergenceDivider);
    const flags = [0, 1].map((divisor) => (sim.set({ start: 1, dividend: 5, divisor }), sim.tick(), sim.get("byZero")));
    expect(flags).toEqual([1n, 0n]);
  });
});

describe("common-data-bus", () => {
  const onF1 = (operation, source) => ({ operation, target: 1, source, fromBuffer: 1 });

  /** What F1, the bus and M1's first operand hold in each cycle, with FLB0 to FLB2 holding 2, 3 and 4. */
  function trace(program) {
    const sim = started(commonDataBus);
    sim.loadMemory("FLB", [2, 3, 4]);
    const cycles = [];
    const look = () =>
      cycles.push({
        F1: `${sim.bits("F_1_tag")}:${sim.get("F_1_value")}`,
        bus: `${sim.bits("bus_tag")}:${sim.get("bus_value")}`,
        M1: `${sim.bits("M1.sink_tag")}:${sim.probe("M1.sink_value")}`,
      });
    const issues = runProgram(sim, program, () => sim.get("occupied") === 0n, look);
    look();
    return { cycles, issues };
  }

  test("ADD F1,FLB1 then MD F1,FLB2: M1 takes the sum by its tag 1000, and F1 only the product by 1010", () => {
    const { cycles } = trace([onF1("Load", 0), onF1("Add", 1), onF1("Multiply", 2)]);
    expect([...new Set(cycles.slice(1).map(({ F1 }) => F1))]).toEqual(["0000:2", "1000:2", "1010:2", "0000:20"]);
    expect(cycles.map(({ bus }) => bus).filter((bus) => bus !== "0000:0")).toEqual(["1000:5", "1010:20"]);
    const sum = cycles.findIndex(({ bus }) => bus === "1000:5");
    expect([cycles[sum].M1, cycles[sum + 1].M1]).toEqual(["1000:2", "0000:5"]);
  });

  test("an instruction that issues during a broadcast catches it", () => {
    const wait = { operation: "Load", target: 0, source: 0, fromBuffer: 1 };
    const { cycles, issues } = trace([onF1("Load", 0), onF1("Add", 1), wait, wait, onF1("Multiply", 2)]);
    expect([cycles[issues[4]].bus, cycles[issues[4] + 1].M1, cycles.at(-1).F1]).toEqual([
      "1000:5",
      "0000:5",
      "0000:20",
    ]);
  });

  test("a slow write does not undo a later, faster one, and a third multiplication waits for a station", () => {
    const slow = trace([onF1("Load", 2), onF1("Divide", 0), onF1("Load", 1), onF1("Add", 2)]).cycles;
    expect([slow.at(-2).bus, slow.at(-1).F1]).toEqual(["1010:2", "0000:7"]);
    expect(trace(range(3).map(() => onF1("Multiply", 0))).issues).toEqual([0, 1, 5]);
  });
});

describe("vector-chain", () => {
  // The timing does not depend on the width.
  const NARROW = { width: 16 };
  const words = (sim, name, count, first = 0) => range(count).map((at) => sim.readMemory(name, first + at));

  test.each([
    [true, [0, 9, 14, 20], 24, 87],
    [false, [0, 72, 140, 209], 213, 276],
  ])(
    "the paper's chain, with chaining %s, issues at %j and fills V5 from clock %i to %i",
    (chaining, issues, first, last) => {
      const sim = started(vectorChain, { ...NARROW, chaining });
      sim.loadMemory(
        "memory.words",
        range(64).map((at) => 100 + at),
      );
      sim.loadMemory(
        "V1.words",
        range(64).map((at) => 2 * at),
      );
      sim.loadMemory("V4.words", range(64).fill(0x7f8));
      runVectors(sim, [vectorOp("SetA", { i: 3, immediate: 2 })]);
      const chain = [
        vectorOp("Load", { i: 0 }),
        vectorOp("Add", { i: 2, j: 0, k: 1 }),
        vectorOp("ShiftLeft", { i: 3, j: 2, a: 3 }),
        vectorOp("And", { i: 5, j: 3, k: 4 }),
      ];
      const arrived = [];
      const look = () => arrived.push([0, 63].filter((at) => sim.readMemory("V5.words", at) !== 0n).length);
      expect(runVectors(sim, chain, look)).toEqual(issues);
      look();
      expect([arrived.indexOf(1), arrived.indexOf(2)]).toEqual([first, last]);
      expect(words(sim, "V5.words", 64)).toEqual(range(64).map((at) => BigInt(((100 + 3 * at) << 2) & 0x7f8)));
    },
  );

  // At this width a number is a sign, 3 bits of exponent and 12 of coefficient.
  const valueOf = (word) => (word >> 15n ? -1 : 1) * Number(word & 0xfffn) * 2 ** Number((word >> 12n) & 7n);

  test("a floating add issued at t0 has its first pair in the unit at t1, and its first result out at t7", () => {
    const sim = started(vectorChain, NARROW);
    sim.loadMemory("V1.words", [0x3800, 0x3800]);
    sim.loadMemory("V2.words", [0x3c00, 0xa800]);
    runVectors(sim, [vectorOp("SetLength", { immediate: 2 })]);
    const events = [];
    runVectors(sim, [vectorOp("FloatAdd", { i: 0, j: 1, k: 2 })], (clock) => {
      if (sim.get("entering"))
        events.push(
          `t${clock} takes ${valueOf(sim.probe("floatAdd.first"))}, ${valueOf(sim.probe("floatAdd.second"))}`,
        );
      if (sim.get("leaving")) events.push(`t${clock} gives ${valueOf(sim.get("result_floatAdd"))}`);
    });
    expect(events).toEqual(["t1 takes 16384, 24576", "t2 takes 16384, -8192", "t7 gives 40960", "t8 gives 8192"]);
  });

  test("floating sums are normalised, and within a place of the larger operand or of the sum", () => {
    const [sim, random] = [started(vectorChain, NARROW), new Random(1)];
    const placeOf = (word) => 2 ** Number((word >> 12n) & 7n);
    for (const [operation, sign] of [
      ["FloatAdd", 1],
      ["FloatSubtract", -1],
    ]) {
      const [left, right] = range(2).map(() => range(64).map(() => random.bits(16) | 0x800n));
      sim.loadMemory("V1.words", left);
      sim.loadMemory("V2.words", right);
      runVectors(sim, [vectorOp(operation, { i: 0, j: 1, k: 2 })]);
      for (const [at, sum] of words(sim, "V0.words", 64).entries()) {
        const [least, most] = [valueOf(0x0800n), valueOf(0x7fffn)];
        const exact = Math.max(-most, Math.min(most, valueOf(left[at]) + sign * valueOf(right[at])));
        const place = Math.max(...[left[at], right[at], sum].map(placeOf));
        expect(Math.abs(valueOf(sum) - exact)).toBeLessThan(sum === 0n ? least + place : place);
        expect(sum === 0n || (sum & 0x800n) > 0n).toBe(true);
      }
    }
  });

  test("a unit or an operand is reserved for the vector's length, and other instructions go on beside", () => {
    const sim = started(vectorChain, NARROW);
    const secondIssue = (operation, fields) =>
      runVectors(sim, [vectorOp("Add", { i: 0, j: 1, k: 2 }), vectorOp(operation, fields)])[1];
    runVectors(sim, [vectorOp("SetLength", { immediate: 10 })]);
    expect({
      apart: secondIssue("And", { i: 3, j: 4, k: 5 }),
      sameUnit: secondIssue("Subtract", { i: 3, j: 4, k: 5 }),
      sameOperand: secondIssue("And", { i: 3, j: 4, k: 2 }),
      overOperand: secondIssue("And", { i: 1, j: 4, k: 5 }),
      sameResult: secondIssue("And", { i: 0, j: 4, k: 5 }),
    }).toEqual({ apart: 1, sameUnit: 10, sameOperand: 10, overOperand: 10, sameResult: 14 });
  });

  test("the STAR-100's masked add: the control bit at 0x40005 stores C5 = A5 + B-3", () => {
    const sim = started(vectorChain, NARROW);
    // Each field's base in our memory, its length and its offset. Z holds a control bit in each word, from 0x40000.
    const [A, B, C, Z] = [
      [100, 12, 4],
      [200, 4, -4],
      [300, 12, 4],
      [400, 12, 4],
    ];
    expect([A, B, C].map(([, length, offset]) => length - offset)).toEqual([8, 8, 8]);
    const [a, b] = [(at) => 1000 + at, (at) => 5000 + 10 * at];
    const allowed = [0x40003, 0x40005, 0x40006, 0x4000b, 0x4000c];
    sim.loadMemory("memory.words", range(16).map(a), A[0]);
    sim.loadMemory(
      "memory.words",
      range(16).map((at) => b(at - 8)),
      B[0] - 8,
    );
    sim.loadMemory("memory.words", range(16).fill(7), C[0]);
    sim.loadMemory(
      "memory.words",
      range(16).map((at) => Number(allowed.includes(0x40000 + at))),
      Z[0],
    );
    runVectors(sim, [
      ...[A, B, C, Z].map(([base, , offset], i) => vectorOp("SetA", { i, immediate: base + offset })),
      vectorOp("SetLength", { immediate: 8 }),
      ...[0, 1, 3].map((i) => vectorOp("Load", { i, a: i })),
      vectorOp("Add", { i: 2, j: 0, k: 1 }),
      vectorOp("StoreWhere", { j: 2, k: 3, a: 2 }),
    ]);
    const stored = [7, 7, 7, 7, 7, a(5) + b(-3), a(6) + b(-2), 7, 7, 7, 7, a(11) + b(3), 7];
    expect(words(sim, "memory.words", 13, C[0]).map(Number)).toEqual(stored);
  });
});
