import { faultCoverage, Random } from "latchwork";
import { bestCycles, collisionVector, greedyCycle, stateDiagram } from "latchwork/models";
import { expect, test } from "vitest";
import { commonDataBus } from "../../designs/pipelines/common-data-bus/index.js";
import { convergenceDivider } from "../../designs/pipelines/convergence-divider/index.js";
import { csaMultiplier } from "../../designs/pipelines/csa-multiplier/index.js";
import { davidsonController } from "../../designs/pipelines/davidson-controller/index.js";
import { vectorChain } from "../../designs/pipelines/vector-chain/index.js";
import { effort } from "../support/effort.js";
import { ENGINES } from "../support/helpers.js";
import {
  busBothWays,
  divisionErrors,
  divisionTolerance,
  everyDivision,
  firstFailure,
  matrixProduct,
  netlistOf,
  randomTable,
  range,
  started,
  vectorsBothWays,
} from "../support/pipelines.js";

const isThorough = effort(0, 1) > 0;
const ifThorough = (cases) => (isThorough ? cases : []);
const SMALL_VECTORS = { width: 12, elements: 4, registers: 4, addressBits: 4 };
const SMALL_BUS = {
  width: 5,
  registers: 3,
  buffers: 2,
  addStations: 1,
  multiplyStations: 1,
  addCycles: 1,
  multiplyCycles: 1,
};

const SMALL = [
  [davidsonController, {}],
  [davidsonController, { table: "X" }],
  [csaMultiplier, { width: 5, bitsPerCycle: 4 }],
  [csaMultiplier, { width: 5, bitsPerCycle: 8 }],
  [convergenceDivider, { width: 5 }],
  [commonDataBus, SMALL_BUS],
  [vectorChain, SMALL_VECTORS],
];
const FULL = [
  [csaMultiplier, {}],
  [csaMultiplier, { bitsPerCycle: 8 }],
  [convergenceDivider, {}],
  [commonDataBus, {}],
  [vectorChain, {}],
];
const SIZES = [...SMALL, ...ifThorough(FULL)].map(([design, parameters]) => [design.name, parameters, design]);

test.each(SIZES)("%s %j matches its model on both engines", (_, parameters, design) => {
  for (const engine of ENGINES)
    expect(
      firstFailure(design, parameters, engine === "event" ? effort(300, 2000) : effort(1000, 10_000), { engine }),
    ).toBeUndefined();
});

test.runIf(isThorough).each(SIZES)("the stimulus of %s %j finds most faults", (_, parameters, design) => {
  const options = { stimulus: design.stimulus(parameters), cycles: 10_000 };
  const { injected, detected } = faultCoverage(netlistOf(design, parameters), design.model(parameters), options);
  // At the smallest sizes more of the logic is redundant.
  expect(detected / injected).toBeGreaterThan(FULL.some(([, full]) => full === parameters) ? 0.9 : 0.7);
});

test.runIf(isThorough)("designs of random sizes match their models", () => {
  const random = new Random(1);
  const between = (least, most) => least + random.below(most - least + 1);
  for (const seed of range(effort(0, 8)).map((at) => at + 1))
    for (const [design, parameters] of [
      ...range(3).map(() => [davidsonController, { table: randomTable(random, between(1, 5), between(1, 70), 0.1) }]),
      [csaMultiplier, { width: between(2, 13), bitsPerCycle: random.pick([4, 8]) }],
      [convergenceDivider, { width: between(2, 9), rounds: between(1, 5), segments: between(2, 8) }],
      [
        commonDataBus,
        {
          width: between(2, 6),
          ...Object.fromEntries(
            Object.keys(SMALL_BUS)
              .slice(1)
              .map((name) => [name, between(1, 8)]),
          ),
        },
      ],
      [
        vectorChain,
        {
          width: between(12, 14),
          elements: 2 ** between(1, 4),
          registers: 2 ** between(1, 2),
          addressBits: between(1, 14),
          chaining: seed % 2 === 0,
        },
      ],
    ])
      expect(firstFailure(design, parameters, 600, { seed }), JSON.stringify(parameters)).toBeUndefined();
});

/** Whether tasks that start at these times ever want one segment at once, by laying the rows over each other. */
function collide(table, starts) {
  const uses = table
    .split("/")
    .flatMap((row, segment) =>
      [...row].flatMap((mark, step) => (mark === "X" ? starts.map((start) => `${segment}@${start + step}`) : [])),
    );
  return new Set(uses).size < uses.length;
}

function everySimpleCycle({ arcs }) {
  const cycles = [];
  const extend = (path, latencies) => {
    for (const { latency, to } of arcs[path.at(-1)])
      if (to === path[0]) cycles.push({ path, latencies: [...latencies, latency] });
      else if (to > path[0] && !path.includes(to)) extend([...path, to], [...latencies, latency]);
  };
  for (const start of arcs.keys()) extend([start], []);
  return cycles.map((cycle) => ({ ...cycle, average: cycle.latencies.reduce((a, b) => a + b) / cycle.path.length }));
}

test("the best cycles are those that trying every cycle finds, and none collides", () => {
  const random = new Random(2);
  const seen = { greedLoses: 0, ties: 0 };
  for (let tried = 0; tried < effort(100, 2000);) {
    const table = randomTable(random, 1 + random.below(3), 3 + random.below(9), 0.3);
    const diagram = stateDiagram(table);
    if (diagram.states.length > 14) continue;
    tried++;
    const all = everySimpleCycle(diagram);
    const least = all.reduce((most, { average }) => Math.min(most, average), Infinity);
    const expected = all.filter(({ average }) => average === least).sort((a, b) => a.path.length - b.path.length);
    const [best, greedy] = [bestCycles(table, { maxCycles: 1000 }), greedyCycle(table)];
    expect(best.cycles.map(({ states, latencies }) => `${states} ${latencies}`).sort(), table).toEqual(
      expected.map(({ path, latencies }) => `${path.map((at) => diagram.states[at])} ${latencies}`).sort(),
    );
    const two = bestCycles(table, { maxCycles: 2 });
    expect([two.average, two.hasMore, two.cycles.map(({ states }) => states.length)], table).toEqual([
      least,
      expected.length > 2,
      expected.slice(0, 2).map(({ path }) => path.length),
    ]);
    for (const { latencies } of [best.cycles[0], greedy]) {
      let time = 0;
      expect(
        collide(
          table,
          range(40).map((at) => (time += latencies[at % latencies.length])),
        ),
        table,
      ).toBe(false);
    }
    seen.greedLoses += Number(greedy.average > least);
    seen.ties += Number(expected.length > 2);
  }
  expect(Math.min(seen.greedLoses, seen.ties)).toBeGreaterThan(0);
});

test("on larger diagrams the least average is the one that Karp's theorem gives", () => {
  const random = new Random(3);
  for (let tried = 0; tried < effort(3, 40);) {
    const table = randomTable(random, 2, 22, 0.12);
    // Each latency that is allowed can at most double the states.
    if (collisionVector(table).replaceAll("1", "").length > effort(9, 12)) continue;
    const { arcs } = stateDiagram(table);
    const count = arcs.length;
    if (count < 50 || count > effort(300, 2000)) continue;
    tried++;
    // The least latency of a walk of each length from the first state to each other.
    const walks = range(count + 1).map(() => new Float64Array(count).fill(Infinity));
    walks[0][0] = 0;
    for (let length = 0; length < count; length++)
      for (let from = 0; from < count; from++)
        for (const { latency, to } of arcs[from])
          walks[length + 1][to] = Math.min(walks[length + 1][to], walks[length][from] + latency);
    const means = range(count)
      .filter((to) => walks[count][to] < Infinity)
      .map((to) =>
        Math.max(...range(count).map((length) => (walks[count][to] - walks[length][to]) / (count - length))),
      );
    expect(bestCycles(table).average, table).toBe(Math.min(...means));
  }
});

test.each([
  [{ width: effort(5, 8) }, "every"],
  [{ width: effort(4, 6), rounds: 2, guardBits: 2, segments: 2 }, "every"],
  ...ifThorough([
    [{ width: 7, rounds: 4, guardBits: 3, segments: 2 }, "every"],
    [{}, "random"],
  ]),
])("the divider %j is within its tolerance for %s operands", (given, operands) => {
  const [parameters, random] = [convergenceDivider.resolve(given), new Random(4)];
  const pairs =
    operands === "every"
      ? everyDivision(parameters.width)
      : range(effort(0, 20_000)).map(() => [random.bits(16), (random.bits(16) >> random.bits(4)) | 1n]);
  const { least, greatest } = divisionErrors(started(convergenceDivider, given), parameters, pairs);
  const { below, above } = divisionTolerance(parameters);
  expect(least).toBeGreaterThan(-below);
  expect(least).toBeLessThan(-below / 4);
  expect(greatest).toBeLessThan(above);
});

test.each([4, 8])("a multiplier of %i bits a cycle gives every product of a small width", (bitsPerCycle) => {
  const width = effort(5, 8);
  const sim = started(csaMultiplier, { width, bitsPerCycle });
  const wrong = everyDivision(width).filter(([multiplier, multiplicand]) => {
    sim.set({ start: 1, multiplicand, multiplier });
    sim.tick();
    sim.set({ start: 0 });
    sim.tick(bitsPerCycle === 4 ? 5 : 6);
    return sim.get("product") !== multiplicand * multiplier;
  });
  expect(wrong).toEqual([]);
});

test.each([SMALL_BUS, ...ifThorough([{}])])(
  "the common data bus %j finishes out of order, with sequential results",
  (given) => {
    const [sim, random] = [started(commonDataBus, given), new Random(5)];
    const runs = range(effort(20, 500)).map(() => busBothWays(sim, commonDataBus.resolve(given), random, 12));
    expect(runs.map(({ gates }) => gates)).toEqual(runs.map(({ plain }) => plain));
    expect(runs.filter(({ overtakes }) => overtakes > 0).length).toBeGreaterThan(runs.length / 4);
  },
);

test.each([SMALL_VECTORS, ...ifThorough([{}, { width: 16, chaining: false }])])(
  "vector programs on %j give sequential results",
  (given) => {
    for (const seed of range(effort(3, 15))) {
      const { gates, plain } = vectorsBothWays(
        started(vectorChain, given),
        vectorChain.resolve(given),
        new Random(seed + 1),
        60,
      );
      expect(gates).toEqual(plain);
    }
  },
);

test("a matrix product takes (2n - 1) n^2 operations, and its rate dips past the registers' length", () => {
  const sizes = isThorough
    ? { width: 16, elements: 64, addressBits: 14 }
    : { ...SMALL_VECTORS, registers: 8, addressBits: 6 };
  const [, full, over] = [2, sizes.elements, sizes.elements + 1].map((n) => {
    const { operations, rate, gates, plain } = matrixProduct(started(vectorChain, sizes), sizes, new Random(n), n);
    expect([operations, gates]).toEqual([(2 * n - 1) * n ** 2, plain]);
    return rate;
  });
  expect(over).toBeLessThan(0.9 * full);
});
