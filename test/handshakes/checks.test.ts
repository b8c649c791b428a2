// Each check against a circuit that is broken for it, in simulation, in static timing and in the exhaustive search.
import {
  analyzeTiming,
  cell,
  channel,
  channelInput,
  channelOutput,
  compareWithModel,
  constant,
  currentClock,
  defineModule,
  explore,
  feedback,
  input,
  instance,
  latch,
  matchedDelay,
  mayGlitch,
  output,
  simulate,
} from "latchwork";
import { compute, fifo, fork, initialToken, join as joinChannels, latchStage } from "latchwork/parts";
import "latchwork/vitest";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Fifo, inLine, passOn } from "../support/handshakes.js";
import { scratch, sourceLine } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

const violationOf = (module, model = passOn, options = {}) =>
  compareWithModel(module, model, { cycles: 50, seed: 3, ...options }).firstViolation;

const buffers = (count, bits) => (count === 0 ? bits : buffers(count - 1, cell.buf(bits)));

/** Ten gates of data beside a request that takes `delay`, and then a latch stage. */
const Slow = (delay, after = (result) => latchStage("after", result)) =>
  inLine("Slow", 4, (from) => {
    const before = latchStage("before", from);
    const result = channel("result", 4);
    result.data.assign(buffers(10, before.data));
    result.req.assign(delay === undefined ? matchedDelay(before.req) : cell.delayLine(before.req, delay));
    before.ack.assign(result.ack);
    return after(result);
  });

describe("a short matched delay", () => {
  test("fails static timing by what it lacks", () => {
    const { passed, violations, bundling, worstBundlingMargin, minPeriod } = analyzeTiming(Slow(700));
    expect([passed, worstBundlingMargin, minPeriod]).toEqual([false, -300, null]);
    expect(bundling[0]).toMatchObject({
      name: "result",
      kind: "channel",
      from: "before.out",
      data: 1000,
      control: 700,
    });
    expect(bundling[0].steps.map(({ time }) => time)).toEqual([0, 100, 200, 300, 400, 500, 600, 700, 800, 900, 1000]);
    expect(violations[0].message).toMatch(/channel "result".*takes up to 1 ns, but its request can come in 700 ps/);
    expect(sourceLine(violations[0].location)).toContain('channel("result"');
    expect(Slow(700)).not.toMeetTiming();
  });

  test("has the margin that the spread leaves it", () => {
    const margin = (delay, spread) =>
      analyzeTiming(Slow(delay), { spread }).bundling.find(({ name }) => name === "result").margin;
    expect([margin(1000, 0), margin(1000, 10), margin(2000, 30)]).toEqual([0, -200, 100]);
  });

  test.each([
    ["a latch stage", undefined],
    ["a sink that takes it at once", (result) => result],
  ])("fails in simulation before %s, with the channel, the time and the seed", (_, after) => {
    const { kind, message, time } = violationOf(Slow(100, after), passOn, { stall: 0 });
    expect(kind).toBe("bundling");
    expect(message).toMatch(
      /bundling violation at [\d.]+ ns \(seed 3\): on channel "(result|out)", its data.*had not settled/,
    );
    expect(time).toBeGreaterThan(10_000);
  });

  test("is sized for its data when it is left to elaboration", () => {
    // 1 ns of data that is 30% slow, against a line that is 30% fast.
    const { data, control } = analyzeTiming(Slow()).bundling.find(({ name }) => name === "result");
    expect([data, control]).toEqual([1000, Math.ceil(1300 / 0.7)]);
    expect(Slow()).toMatchModel(passOn, { spread: 30, lanes: 20, cycles: 20 });
    expect(Slow()).toMeetTiming({ spread: 30 });
    expect(Slow()).not.toMeetTiming({ spread: 40 });
  });

  test("is found in a ring, where every request leads to every other", () => {
    const Ring = inLine("Ring", 4, (from) => {
      const back = channel("back", 4);
      const both = joinChannels("both", { from, back: initialToken("zero", latchStage("second", back), 0) });
      const late = channel("late", 4);
      const held = latchStage("first", compute("sum", both, both.data.from.xor(both.data.back)));
      late.data.assign(buffers(5, held.data));
      late.req.assign(held.req);
      held.ack.assign(late.ack);
      const [out, again] = fork("fork", late);
      back.assign(again);
      return out;
    });
    const { bundling } = analyzeTiming(Ring);
    expect(bundling.find(({ name }) => name === "late")).toMatchObject({ margin: -500, from: "first.out" });
  });
});

test("static timing finds a latch that shuts before logic without a channel has settled", () => {
  const Early = inLine("Early", 2, (from) => {
    const done = latchStage("control", compute("bare", from));
    const held = latch("held", 2, { enable: from.ack, activeLow: true });
    held.assign(buffers(3, from.data));
    return compute("result", done, held);
  });
  // Three gates and a setup time, against a C-element and a buffer.
  expect(analyzeTiming(Early).bundling[0]).toMatchObject({ kind: "storage", data: 400, control: 200, margin: -200 });
});

test("a design with a clock and channels is timed for both", () => {
  const ports = { in: channelInput(4), out: channelOutput(4), d: input(1), q: output(1) };
  const Mixed = defineModule("Mixed", ports, (io) => {
    io.out.assign(instance("slow", Slow(700), { in: io.in }).out);
    io.q.assign(cell.flipFlop(currentClock(), cell.flipFlop(currentClock(), io.d, { delay: "3ns" })));
  });
  const { minPeriod, violations, unconstrained } = analyzeTiming(Mixed, { delays: "unit" });
  expect([minPeriod, unconstrained]).toEqual([3100, []]);
  expect(violations).toMatchObject([{ kind: "bundling", margin: -300 }]);
  expect(analyzeTiming(Mixed, { delays: "unit", spread: 10 }).minPeriod).toBe(3400);
});

test("data that changes before the acknowledge is a violation", () => {
  const sim = simulate(Fifo(4, 1));
  sim.reset();
  sim.set({ in_data: 3, in_req: 1 });
  sim.advance(50);
  expect(() => sim.set({ in_data: 2 })).toThrow(
    /on channel "in", its data, at "in_data\[0\]", changed 50 ps after the request/,
  );
});

describe("an AND in place of a C-element", () => {
  const Fork = (gate) =>
    defineModule("Fork", { in: channelInput(), a: channelOutput(), b: channelOutput() }, (io) => {
      io.a.req.assign(io.in.req);
      io.b.req.assign(io.in.req);
      io.in.ack.assign(gate(io.a.ack, io.b.ack));
    });
  const both = () => () => ({ a: 0, b: 0 });

  test("breaks the order of a handshake in simulation", () => {
    expect(
      violationOf(
        Fork((a, b) => cell.cElement(a, b, { reset: 0 })),
        both,
      ),
    ).toBeUndefined();
    const { kind, message } = violationOf(
      Fork((a, b) => a.and(b)),
      both,
    );
    expect(kind).toBe("protocol");
    expect(message).toMatch(
      /at [\d.]+ ns \(seed 3\): on channel "[ab]", the request rose again before the acknowledge had fallen/,
    );
  });

  test("is found by the search, by one of the shortest ways", () => {
    const { passed, failure } = explore(Fork((a, b) => a.and(b)));
    expect([passed, failure.kind]).toEqual([false, "protocol"]);
    expect(failure.steps).toEqual([
      "in_req+",
      "a_ack+",
      "b_ack+",
      "in_ack+",
      "in_req-",
      "a_ack-",
      "in_ack-",
      "in_req+",
    ]);
  });
});

test.each([
  ["fourPhase", [{ in_req: 1 }, { in_req: 0 }], "the request fell before it was acknowledged"],
  ["fourPhase", [{ out_ack: 1 }], "the acknowledge rose with no request"],
  [
    "fourPhase",
    [{ in_req: 1 }, { out_ack: 1 }, { out_ack: 0 }],
    "the acknowledge fell while the request was still high",
  ],
  ["fourPhase", [{ in_req: "x" }], /its request became unknown \(X\). It comes from "in_req"/],
  [
    "twoPhase",
    [{ in_req: 1 }, { out_ack: 1 }, { in_req: 0 }, { in_req: 1 }],
    "changed again before it was acknowledged",
  ],
  ["twoPhase", [{ out_ack: 1 }], "the acknowledge changed with no request to answer"],
])("%s: %j is out of order", (protocol, steps, message) => {
  const ports = { in: channelInput({ protocol }), out: channelOutput({ protocol }) };
  const sim = simulate(defineModule("Wire", ports, (io) => io.out.assign(io.in)));
  for (const inputs of steps.slice(0, -1)) sim.set(inputs);
  expect(() => sim.set(steps.at(-1))).toThrow(message);
});

describe("a planted hazard", () => {
  /** The second gate's pulse lasts for as long as the inverter takes, and nothing waits for it. */
  const Planted = (name) =>
    inLine("Planted", 1, (from) => {
      const to = channel("to", 1);
      const edge = name("edge", cell.and(from.req, name("low", cell.not(from.req))));
      to.req.assign(cell.cElement(from.req, { fall: [edge], reset: 0 }));
      to.data.assign(from.data);
      from.ack.assign(to.ack);
      return to;
    });
  const named = Planted((name, bit) => bit.named(name));

  test("is found by the search, which writes the sequence", () => {
    const vcd = join(scratch(), "hazard.vcd");
    const { failure, message } = explore(named, { vcd });
    expect(failure).toMatchObject({ kind: "hazard", name: "edge", steps: ["in_req+", "low-"] });
    expect(message).toContain('the and that drives "edge" was about to rise, and was disabled when "low" fell');
    expect(sourceLine(failure.location)).toContain("cell.and(from.req");
    const { variables, endTime } = parseVcd(vcd);
    expect([variables["Planted.in_req"], variables["Planted.edge"], endTime]).toEqual([
      [
        [0, "0"],
        [100, "1"],
      ],
      [[0, "0"]],
      300,
    ]);
  });

  test("is found in simulation by some seed, which replays it", () => {
    const { firstViolation } = compareWithModel(named, passOn, { spread: 30, lanes: 10, cycles: 5 });
    const [, seed] =
      /hazard at [\d.]+ ns \(seed (\d+), spread 30%\): the (and|not) that drives "(edge|low)" was disabled/.exec(
        firstViolation.message,
      );
    expect(violationOf(named, passOn, { spread: 30, cycles: 5, seed: Number(seed) })).toEqual(firstViolation);
  });

  test("can be declared harmless", () => {
    expect(Planted(mayGlitch)).toMatchModel(passOn, { spread: 30, lanes: 10, cycles: 5 });
  });

  test("is not seen in data, however that glitches", () => {
    const module = inLine("Glitchy", 4, (from) =>
      compute("same", from, cell.xor(cell.xor(from.data, cell.buf(from.data)), from.data)),
    );
    expect(module).toMatchModel(passOn, { spread: 30, lanes: 10, cycles: 20 });
  });
});

describe("a missing acknowledge", () => {
  const Deaf = defineModule("Deaf", { in: channelInput() }, (io) =>
    io.in.ack.assign(cell.cElement(io.in.req, constant(1, 0), { reset: 0 })),
  );
  const Broken = inLine("Broken", 1, (from) => {
    const [out, copy] = fork("fork", latchStage("stage", from));
    instance("deaf", Deaf, { in: compute("copy", copy) });
    return out;
  });

  test("is a deadlock that says who waits for whom", async () => {
    const sim = simulate(Broken, { seed: 4 });
    sim.reset();
    await Promise.all([sim.send("in", 1), sim.receive("out")]);
    const error = await sim.send("in", 0).catch((caught) => caught);
    expect(error.message.split("\n").map((line) => line.trim().replace(/, at \S+$/, ""))).toEqual([
      expect.stringMatching(/handshakes\.ts:\d+: deadlock at [\d.]+ ns \(seed 4\): nothing can move\.$/),
      'the test waits for "stage" to lower the acknowledge of "in" (1 token so far)',
      '"stage" waits for "fork" to acknowledge "stage.out" (1 token so far)',
      '"fork" waits for "deaf" to acknowledge "copy" (1 token so far)',
    ]);
  });

  test("fails a comparison and the search", () => {
    expect(violationOf(Broken)).toMatchObject({
      kind: "deadlock",
      message: expect.stringContaining('waits for "deaf"'),
    });
    expect(explore(Broken).failure).toMatchObject({
      kind: "deadlock",
      problem: expect.stringContaining('waits for "deaf"'),
    });
  });

  test("is found by the search while another channel goes on for ever", () => {
    const ports = { a: channelInput(), b: channelInput(), out: channelOutput() };
    const Half = defineModule("Half", ports, (io) => {
      io.out.assign(latchStage("stage", io.a));
      instance("deaf", Deaf, { in: io.b });
    });
    expect(explore(Half).failure).toMatchObject({ kind: "deadlock", name: "b", steps: ["b_req+"] });
  });
});

test("a design without inputs gives as many tokens as its model does", () => {
  const Ones = defineModule("Ones", { out: channelOutput(1) }, (io) => {
    const back = channel("back", 1);
    const [again, out] = fork("fork", initialToken("first", fifo("ring", back, { depth: 2 }), 1));
    back.assign(again);
    io.out.assign(out);
  });
  expect(compareWithModel(Ones, () => () => ({ out: [1, 1] }), { cycles: 5 })).toMatchObject({
    compared: 10,
    mismatches: 0,
    violations: 0,
  });
});

test("an oscillation names its nets, the time and the seed", () => {
  const Ringing = inLine("Ringing", 1, (from) => {
    const ring = feedback("ring", 1);
    ring.assign(cell.nand(from.req, ring));
    return compute("never", joinChannels("join", { from, other: initialToken("once", starved()) }), from.data);
  });
  const starved = () => {
    const none = channel("none");
    none.req.assign(0);
    return none;
  };
  const { kind, message } = violationOf(Ringing);
  expect(kind).toBe("oscillation");
  expect(message).toMatch(/oscillation at [\d.]+ us \(seed 3\): no token moves, yet these nets keep changing: ring/);
});
