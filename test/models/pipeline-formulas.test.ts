// Each formula against a small pipe of gates that is simulated or timed.
import {
  analyzeTiming,
  bitsFor,
  cell,
  concat,
  constant,
  defineModule,
  elaborate,
  input,
  instance,
  mux,
  output,
  Random,
  register,
  simulate,
  when,
} from "latchwork";
import {
  bestSegmentCount,
  countReconfigurations,
  hazardCost,
  multiplyTime,
  pipelinePerformance,
  reductionTime,
  treeTime,
  vectorTiming,
} from "latchwork/models";
import { delayed, prefixAdder } from "latchwork/parts";
import { expect, test } from "vitest";
import { range } from "../support/pipelines.js";

const sum = (terms) => terms.reduce((total, term) => total + term, 0);

function reset(circuit) {
  // These runs are too short to repay compiling.
  const sim = simulate(circuit, { engine: "event" });
  sim.reset();
  return sim;
}

/** High for `cycles` cycles after each cycle in which `trigger` is. */
function lingering(name, trigger, cycles) {
  const left = register(name, bitsFor(cycles + 1), { reset: 0 });
  when(trigger, () => left.assign(cycles)).elseWhen(left.any(), () => left.assign(left.sub(1)));
  return left.any();
}

const Comparator = defineModule("Comparator", { a: input(4), b: input(4), same: output(1) }, (io) =>
  io.same.assign(io.a.eq(io.b)),
);

/**
 * Each segment works on its task for its delay, and then keeps it until the next has room. With `checks`, a task has an
 * address that it writes and one that it reads for each; a segment does not work while a later one is to write what it reads.
 */
function Pipe(delays, { setup = 0, checks = {} } = {}) {
  const ports = { offer: input(1), taken: output(1), working: output(delays.length), finishes: output(1) };
  const addresses = ["stores", "sets", ...Object.keys(checks)];
  return defineModule("Pipe", { ...ports, ...Object.fromEntries(addresses.map((name) => [name, input(4)])) }, (io) => {
    const full = delays.map((_, at) => register(`full${at}`, 1, { reset: 0 }));
    const tasks = delays.map((_, at) =>
      Object.fromEntries(addresses.map((name) => [name, register(`${name}${at}`, 4, { reset: 0 })])),
    );
    const waits = delays.map(() => constant(1, 0));
    for (const [name, { at, update }] of Object.entries(checks)) {
      const matches = tasks.slice(at).map((later, ahead) => {
        const operands = { a: tasks[at - 1][name], b: later[name === "register" ? "sets" : "stores"] };
        return instance(`${name}Comparator${ahead}`, Comparator, operands).same.and(full[at + ahead]);
      });
      const hazard = concat(constant(1, 0), ...matches)
        .any()
        .and(full[at - 1]);
      waits[at - 1] = waits[at - 1].or(hazard, lingering(`${name}Update`, hazard, update));
    }
    const settingUp = register("setup", 8, { reset: setup });
    when(settingUp.any(), () => settingUp.assign(settingUp.sub(1)));
    const left = delays.map((delay, at) => register(`left${at}`, bitsFor(delay + 1), { reset: 0 }));
    const works = left.map((count, at) => count.any().and(waits[at].not()));
    const isDone = left.map((count, at) => full[at].and(count.eq(0).or(count.eq(1).and(works[at]))));
    let nextHasRoom = constant(1, 1);
    for (const at of range(delays.length).reverse()) {
      const hasRoom = full[at].not().or(isDone[at].and(nextHasRoom));
      const arrives = at === 0 ? io.offer.and(settingUp.eq(0)) : isDone[at - 1];
      when(hasRoom, () => {
        full[at].assign(arrives);
        left[at].assign(mux(arrives, constant(left[at].width, delays[at]), 0));
        for (const name of addresses) tasks[at][name].assign((tasks[at - 1] ?? io)[name]);
      }).elseWhen(works[at], () => left[at].assign(left[at].sub(1)));
      nextHasRoom = hasRoom;
    }
    io.taken.assign(nextHasRoom.and(io.offer, settingUp.eq(0)));
    io.working.assign(concat(...works.toReversed()));
    io.finishes.assign(isDone.at(-1));
  });
}

/** Feeds the tasks without gaps. It gives the cycle in which each finished, and which segments worked in each cycle. */
function feed(pipe, tasks) {
  const sim = reset(pipe);
  const [finishes, working] = [[], []];
  for (let [cycle, taken] = [0, 0]; finishes.length < tasks.length && cycle < 1000; cycle++, sim.tick()) {
    sim.set({ offer: taken < tasks.length, ...tasks[taken] });
    taken += Number(sim.get("taken"));
    if (sim.get("finishes")) finishes.push(cycle);
    working.push(Number(sim.get("working")));
  }
  return { finishes, working };
}

const plainTasks = (count) => range(count).map(() => ({}));

test.each([
  { delays: [1, 1, 1, 1], tasks: 13, time: 16, efficiency: 13 / 16, peakEfficiency: 1 },
  { delays: [1, 3, 1], tasks: 10, time: 32, efficiency: 50 / 96, peakEfficiency: 5 / 9 },
  { delays: [2, 1, 5, 3], weights: [4, 1, 2, 3], tasks: 6 },
])("a pipe of $delays on $tasks tasks performs as the formulas say", ({ delays, tasks, weights, ...worked }) => {
  const { finishes, working } = feed(Pipe(delays), plainTasks(tasks));
  const costs = weights ?? delays.map(() => 1);
  const efficiencyOver = (cycles) =>
    sum(cycles.flatMap((bits) => costs.map((cost, at) => cost * ((bits >> at) & 1)))) / (sum(costs) * cycles.length);
  const performance = pipelinePerformance({ delays, tasks, weights });
  expect(performance).toMatchObject(worked);
  expect(performance).toEqual({
    time: finishes.at(-1),
    throughput: 1 / (finishes[1] - finishes[0]),
    efficiency: efficiencyOver(working.slice(1)),
    peakEfficiency: efficiencyOver(working.slice(finishes[0], finishes[1])),
  });
});

test("of the ways to cut 64 gates into segments, static timing finds the formula's the best", () => {
  const periodWith = (segments) => {
    const Cut = defineModule("Cut", { data: input(1), result: output(1) }, (io) => {
      let value = io.data;
      for (const gate of range(65)) {
        if (gate > 0) value = cell.not(value, { delay: 1 });
        if (gate > 0 && Math.floor((gate * segments) / 64) === Math.floor(((gate - 1) * segments) / 64)) continue;
        // The latch costs 2: its delay and its setup time.
        const stored = register(`cut${gate}`, 1, { delay: 1, setup: 1, hold: 0, minPulseWidth: 0 });
        stored.assign(value);
        value = stored;
      }
      io.result.assign(value);
    });
    return analyzeTiming(Cut).minPeriod;
  };
  const products = [4, 7, 8, 9, 16].map((segments) => [segments, periodWith(segments) * (5 * segments + 10)]);
  const best = bestSegmentCount({ logicDelay: 64, latchDelay: 2, segmentCost: 5, fixedCost: 10 });
  expect([best.segments, best.period * best.cost]).toEqual([8, 500]);
  expect(products.sort((a, b) => a[1] - b[1])[0]).toEqual([8, 500]);
});

test("between two whole numbers of segments it takes the better, which need not be the nearer", () => {
  // The ideal is the root of 2.1, about 1.45. One segment gives 22 x 11 = 242, and two give 11.5 x 21 = 241.5.
  expect(bestSegmentCount({ logicDelay: 21, latchDelay: 1, segmentCost: 10, fixedCost: 1 }).segments).toBe(2);
  expect(bestSegmentCount({ logicDelay: 21, latchDelay: 1, segmentCost: 10, fixedCost: 0 }).segments).toBe(1);
});

const adders = new Map();

function pipelinedAdder(segments) {
  const ports = { a: input(12), b: input(12), node: input(8), total: output(12), finished: output(8) };
  const build = (io) => {
    io.total.assign(delayed("sum", prefixAdder(io.a, io.b).sum, segments));
    io.finished.assign(delayed("owner", io.node, segments));
  };
  if (!adders.has(segments)) adders.set(segments, elaborate(defineModule("Adder", ports, build)));
  return reset(adders.get(segments));
}

/** Adds up a tree on the gates, always the deepest ready node first. A node's children are other nodes, or numbers. */
function addUp(nodes, segments) {
  const sim = pipelinedAdder(segments);
  const waiting = nodes.toSorted((a, b) => b.depth - a.depth);
  const valueOf = (child) => (typeof child === "number" ? child : child.value);
  for (let cycle = 0; cycle < 1000; cycle++, sim.tick()) {
    const finished = nodes[Number(sim.get("finished")) - 1];
    if (finished) finished.value = Number(sim.get("total"));
    if (finished === nodes[0]) return { cycles: cycle, total: finished.value };
    const ready = waiting.findIndex(({ children }) => children.every((child) => valueOf(child) !== undefined));
    const [node] = ready < 0 ? [] : waiting.splice(ready, 1);
    const [a, b] = node?.children.map(valueOf) ?? [0, 0];
    sim.set({ a, b, node: nodes.indexOf(node) + 1 });
  }
}

test.each([
  [16, 4, 23],
  [4, 4, 9],
  [64, 8, 87],
  [8, 4, 15],
  [2, 8, 8],
  [8, 1, 7],
])("summing %i numbers on an adder of %i segments takes %i cycles", (count, segments, cycles) => {
  const nodes = range(count - 1).map((at) => ({ depth: Math.floor(Math.log2(at + 1)) }));
  nodes.forEach(
    (node, at) => (node.children = [1, 2].map((side) => nodes[2 * at + side] ?? 2 * at + side - count + 2)),
  );
  expect(addUp(nodes, segments)).toEqual({ cycles, total: (count * (count + 1)) / 2 });
  const levels = range(Math.log2(count)).map((depth) => 2 ** depth);
  expect([reductionTime({ count, segments }), treeTime({ levels, segments })]).toEqual([cycles, cycles]);
});

test("random trees take the time of the formula", () => {
  const random = new Random(1);
  for (const _ of range(40)) {
    const [nodes, segments] = [[{ depth: 0, children: [1, 1] }], random.pick([1, 2, 3, 4])];
    for (const size = 1 + random.below(30); nodes.length < size;) {
      const [parent, side] = [random.pick(nodes), random.below(2)];
      if (parent.children[side] === 1)
        nodes.push((parent.children[side] = { depth: parent.depth + 1, children: [1, 1] }));
    }
    const levels = range(30)
      .map((depth) => nodes.filter((node) => node.depth === depth).length)
      .filter(Boolean);
    expect(addUp(nodes, segments)).toEqual({ cycles: treeTime({ levels, segments }), total: nodes.length + 1 });
  }
});

test("a hazard detector has the comparators and the penalties of the formulas", () => {
  const delays = [1, 2, 2, 3, 1, 4];
  const checks = { instruction: { at: 1, update: 3 }, register: { at: 2, update: 1 }, operand: { at: 3, update: 2 } };
  const netlist = elaborate(Pipe(delays, { checks }));
  const cost = hazardCost({ delays, ...checks });
  expect(cost).toMatchObject({ comparators: 12, addressRegisters: 5, numberRegisters: 4 });

  // Each comparator's second input is a register of pending writes.
  const compared = netlist.signals.filter(({ name }) => name === "b").map(({ nets }) => nets[0]);
  const registersOf = (kind) =>
    netlist.signals.filter(({ name, nets }) => new RegExp(`^${kind}\\d`).test(name) && compared.includes(nets[0]))
      .length;
  expect([compared.length, registersOf("stores"), registersOf("sets")]).toEqual([12, 5, 4]);

  const apart = { instruction: 15, register: 15, operand: 15 };
  for (const [name, { at }] of Object.entries(checks)) {
    const secondStarts = (reads) => {
      const { working } = feed(netlist, [
        { ...apart, stores: 7, sets: 7 },
        { ...apart, stores: 0, sets: 0, ...reads },
      ]);
      return range(working.length).filter((cycle) => (working[cycle] >> (at - 1)) & 1)[delays[at - 1]];
    };
    // For a register or an operand the paper also counts the detecting segment's own time.
    const ownTime = name === "instruction" ? 0 : delays[at - 1];
    expect(secondStarts({ [name]: 7 }) - secondStarts({}) + ownTime, name).toBe(cost.penalties[name]);
  }
});

test("a vector pipe with 27 cycles of setup draws level with a scalar one at 10 elements", () => {
  const [vector, scalar] = [Pipe(range(8).fill(1), { setup: 27 }), Pipe([1, 4, 2, 1])].map(
    (pipe) => feed(pipe, plainTasks(14)).finishes,
  );
  const breakEven = vector.findIndex((time, at) => time <= scalar[at]) + 1;
  const pipes = { setup: 27, vectorFlush: 8, vectorStep: 1, scalarFlush: 8, scalarStep: 4 };
  expect(range(14).map((at) => vectorTiming({ ...pipes, length: at + 1 }))).toEqual(
    vector.map((vectorTime, at) => ({ vectorTime, scalarTime: scalar[at], breakEven })),
  );
  expect([breakEven, vector[9], scalar[9]]).toEqual([10, 44, 44]);
});

test("a gain of a tenth of the handicap breaks even at 11, and no gain never", () => {
  const pipes = { length: 1, setup: 1, vectorFlush: 8, vectorStep: 0.2, scalarFlush: 8 };
  expect([0.3, 0.2, 0.1].map((scalarStep) => vectorTiming({ ...pipes, scalarStep }).breakEven)).toEqual([
    11,
    null,
    null,
  ]);
  expect(vectorTiming({ ...pipes, setup: 0, scalarStep: 0.2 }).breakEven).toBe(1);
});

test.each([
  ["multiply divide add multiply add", 4],
  ["divide multiply multiply add add", 2],
])("the order %s drains a pipe of one function at a time %i times", (order, count) => {
  const SEGMENTS = 4;
  const Multifunction = defineModule("Multifunction", { wanted: input(2), taken: output(1) }, (io) => {
    const configured = register("configured", 2, { reset: 0 });
    const isEmpty = lingering("draining", io.taken, SEGMENTS - 1).not();
    when(isEmpty, () => configured.assign(io.wanted));
    io.taken.assign(isEmpty.or(configured.eq(io.wanted)));
  });
  const [sim, operations] = [reset(Multifunction), order.split(" ")];
  let waited = 0;
  for (const operation of operations) {
    sim.set({ wanted: ["add", "multiply", "divide"].indexOf(operation) });
    for (; !sim.get("taken"); waited++) sim.tick();
    sim.tick();
  }
  expect([countReconfigurations(operations), waited / (SEGMENTS - 1)]).toEqual([count, count]);
});

const CHECK = { at: 1, update: 0 };

test.each([
  [() => pipelinePerformance({ delays: [], tasks: 1 }), '"delays" of pipelinePerformance() cannot be []'],
  [() => pipelinePerformance({ delays: [1, 2], tasks: 1, weights: [1] }), "Use a list of 2, each a number above 0."],
  [() => pipelinePerformance({ delays: [1], task: 1 }), 'Did you mean "tasks"?'],
  [() => pipelinePerformance(), "takes one object"],
  [() => bestSegmentCount({ logicDelay: 1, latchDelay: 0 }), '"latchDelay" of bestSegmentCount() cannot be 0'],
  [() => reductionTime({ count: 12, segments: 4 }), "another power of two"],
  [() => treeTime({ levels: [1, NaN], segments: 2 }), "cannot be [1, NaN]"],
  [() => hazardCost({ delays: [1], instruction: CHECK, register: CHECK, operand: { ...CHECK, at: 2 } }), "from 1 to 1"],
  [() => multiplyTime({ width: "16" }), '"width" of multiplyTime() cannot be "16"'],
  [() => vectorTiming({ length: 0.5 }), "a whole number from 1 up"],
  [() => countReconfigurations("add"), "needs a list of names"],
])("a bad argument is refused: %#", (call, message) => expect(call).toThrow(message));
