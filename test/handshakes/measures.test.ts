import { cell, defineModule, input, instance, measure, output, register, simulate } from "latchwork";
import { expect, test } from "vitest";
import { Fifo } from "../support/handshakes.js";
import { ENGINES } from "../support/helpers.js";

function measured(module, tokens, stall = 0) {
  const sim = simulate(module);
  sim.reset();
  const meter = measure(sim);
  sim.sink("out", { stall });
  sim.source("in", tokens);
  sim.drain();
  return meter;
}

const Bare = (depth) => Fifo(undefined, depth, "muller");

test("a Muller pipeline's latency and cycle time are those of its gates", () => {
  const meter = measured(Bare(4), new Array(20).fill(0));
  // Forward it is a C-element a stage. A cycle is twice round two C-elements, a latch driver and an inverter.
  expect(meter.latency("in", "out").min).toBe(400);
  expect(meter.channel("out")).toMatchObject({ tokens: 20, cycleTime: { max: 800 }, latency: { max: 0 } });
  expect(meter.channel("fifo.stage1.in").cycleTime.max).toBe(800);
  expect(meter.channel("in").latency.min).toBe(200);
  expect(
    meter
      .channels()
      .map(({ name }) => name)
      .sort(),
  ).toEqual(["fifo.stage0.out", "fifo.stage1.out", "fifo.stage2.out", "in", "out"]);
  expect(() => meter.channel("ot")).toThrow(/no channel "ot"\n.*"out"/);
});

test("a slow sink shows in the cycle time and the wait for its acknowledge", () => {
  const { cycleTime, latency } = measured(Bare(2), new Array(50).fill(0), "20ns").channel("out");
  expect(cycleTime.mean).toBeGreaterThan(3000);
  expect([latency.min, latency.max > 5000]).toEqual([0, true]);
});

test("each gate of a clockless stage switches twice for each token, and not at all while idle", () => {
  const stages = measured(Bare(2), new Array(10).fill(0))
    .modules()
    .filter(({ module }) => module === "MullerStage");
  // Three gates, with seven pins that move. The reset ended before the measuring began.
  expect(stages).toEqual(
    [0, 1].map((at) => ({ name: `fifo.stage${at}`, module: "MullerStage", cells: 3, transitions: 60, energy: 140 })),
  );
  expect(measured(Bare(2), []).modules()[0]).toMatchObject({ name: "", transitions: 0, energy: 0 });
});

test.each(ENGINES)("a clocked design pays for its clock in each module, on the %s engine", (engine) => {
  const Flop = defineModule("Flop", { d: input(1), q: output(1) }, (io) => {
    const held = register("held", 1, { initial: 0 });
    held.assign(io.d);
    io.q.assign(held);
  });
  const Top = defineModule("Top", { y: output(2) }, (io) => {
    const busy = instance("busy", Flop);
    busy.d.assign(cell.not(busy.q));
    io.y.bit(0).assign(busy.q);
    io.y.bit(1).assign(instance("idle", Flop, { d: 0 }).q);
  });
  const sim = simulate(Top, { engine });
  const meter = measure(sim);
  sim.tick(10);
  expect(meter.modules().map(({ name, transitions, energy }) => [name, transitions, energy])).toEqual([
    ["", 20, 80],
    ["busy", 10, 40],
    ["idle", 0, 20],
  ]);
});

test("a latency from the later channel to the earlier is refused", () => {
  expect(() => measured(Bare(4), [0]).latency("out", "in")).toThrow(
    /a token came on "in" 400 ps before the one of the same number on "out"\n.*earlier channel first/,
  );
});
