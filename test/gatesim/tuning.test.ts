import { defineModule, elaborate, input, output, Random, register, simulate, when } from "latchwork";
import { expect, onTestFinished, test, vi } from "vitest";
import { Cycle, TUNING } from "../../src/gatesim/compiled/cycle.js";
import { Field, LogicGraph, Op } from "../../src/gatesim/compiled/logic-graph.js";
import { simplify } from "../../src/gatesim/compiled/simplify.js";
import { effort } from "../support/effort.js";
import { adjust, ENGINES } from "../support/helpers.js";
import { observe, seeds } from "../support/observe.js";
import { randomCircuit } from "../support/random-circuit.js";

const LEAVES = 7;

/** Each literal's truth table over the graph's loads, as a bigint. */
function truthTables(graph) {
  const rows = Array.from({ length: 2 ** LEAVES }, (_, row) => row);
  const everywhere = 2n ** BigInt(rows.length) - 1n;
  const tables = [0n];
  const of = (literal) => tables[literal >> 1] ^ (literal & 1 ? everywhere : 0n);
  for (let node = 1; node < graph.size; node++) {
    const [a, b, c] = [Field.a, Field.b, Field.c].map((field) => of(graph.field(node, field)));
    const leaf = () => BigInt(`0b${rows.map((row) => (row >> graph.field(node, Field.immediate)) & 1).join("")}`);
    tables.push(
      { [Op.and]: a & b, [Op.xor]: a ^ b, [Op.mux]: (a & b) | (~a & c) }[graph.field(node, Field.op)] ?? leaf(),
    );
  }
  return of;
}

const gatesBehind = (graph, roots) =>
  graph.countUses(roots).filter((uses, node) => uses > 0 && graph.field(node, Field.op) > Op.load).length;

test.each(seeds(30))("simplifying random logic %i keeps every function and leaves fewer nodes", (seed) => {
  const [graph, random] = [new LogicGraph(), new Random(seed)];
  const pool = Array.from({ length: LEAVES }, (_, leaf) => graph.load(leaf));
  const recent = () => random.pick(random.chance(0.7) ? pool.slice(-8) : pool) ^ random.below(2);
  while (pool.length < 300) {
    const literal = graph[random.pick(["and", "and", "or", "xor", "mux"])](recent(), recent(), recent());
    if (literal > 1) pool.push(literal);
  }
  const roots = pool.filter(() => random.chance(0.1));
  const { graph: simpler, translate } = simplify(graph, roots);
  expect(roots.map(translate).map(truthTables(simpler))).toEqual(roots.map(truthTables(graph)));
  expect(gatesBehind(simpler, roots.map(translate))).toBeLessThan(gatesBehind(graph, roots));
});

test("a full adder of nine NANDs becomes five gates", () => {
  const graph = new LogicGraph();
  const nand = (a, b) => graph.and(a, b) ^ 1;
  const xor = (a, b) => nand(nand(a, nand(a, b)), nand(b, nand(a, b)));
  const [a, b, carry] = [0, 1, 2].map((leaf) => graph.load(leaf));
  const roots = [xor(xor(a, b), carry), nand(nand(a, b), nand(xor(a, b), carry))];
  const { graph: simpler, translate } = simplify(graph, roots);
  expect([gatesBehind(graph, roots), gatesBehind(simpler, roots.map(translate))]).toEqual([9, 5]);
});

/** Makes every short run count as long, and gives a count of the programs that have assumed idle bits. */
function tuneAtOnce(cyclesWatched) {
  adjust(TUNING, { simplify: { cycles: 12, work: 0 }, idle: { cycles: 2, work: 0 }, cyclesWatched });
  const spy = vi.spyOn(Cycle.prototype, "assuming");
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.results.filter(({ value }) => value).length;
}

test("tuned programs agree with the event engine on random circuits", () => {
  const leanPrograms = tuneAtOnce(1);
  for (const seed of seeds(effort(20, 60))) {
    const netlist = elaborate(randomCircuit(seed, { wild: seed % 3 > 0 }));
    const [event, compiled] = ENGINES.map((engine) => observe(netlist, engine, seed));
    expect(compiled, `seed ${seed}`).toEqual(event);
  }
  expect(leanPrograms()).toBeGreaterThan(effort(20, 60) / 3);
});

test("a unit that has long been idle wakes in the right cycle", () => {
  const leanPrograms = tuneAtOnce(20);
  const Sleeper = defineModule("Sleeper", { key: input(12), total: output(16) }, (io) => {
    const [busy, total] = [register("busy", 1, { reset: 0 }), register("sum", 16, { reset: 3 })];
    busy.assign(io.key.eq(0xabc));
    when(busy, () => total.assign(total.add(total.rotate(3)).add(total.rotate(7))));
    io.total.assign(total);
  });
  const key = Uint32Array.from({ length: 3000 }, (_, cycle) => ([700, 701, 2500].includes(cycle) ? 0xabc : cycle % 64));
  const [event, compiled] = ENGINES.map((engine) => {
    const sim = simulate(Sleeper, { engine });
    sim.reset();
    return sim.run(key.length, { key }).total;
  });
  expect(compiled).toEqual(event);
  expect([new Set(event).size, leanPrograms() > 1]).toEqual([4, true]);
});
