import {
  analyzeTiming,
  bundle,
  cell,
  channel,
  channelInput,
  channelOutput,
  defineModule,
  explore,
  input,
  measure,
  output,
  simulate,
} from "latchwork";
import * as parts from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { Fifo, inLine, passOn } from "../support/handshakes.js";

const numbered = (name, count, port) => Object.fromEntries([...Array(count).keys()].map((at) => [name + at, port]));
const toAll = (count) => () => (inputs) => numbered("out", count, inputs.in);
const fanOut = (name, width, count, body) =>
  defineModule(name, { in: channelInput(width), ...numbered("out", count, channelOutput(width)) }, (io) =>
    body(io.in).forEach((each, at) => io[`out${at}`].assign(each)),
  );
const pairOf = (width, keys = ["a", "b"]) => bundle({ [keys[0]]: width, [keys[1]]: width });
const twoIn = (name, width, shape, body) =>
  defineModule(name, { a: channelInput(width), b: channelInput(width), out: channelOutput(shape) }, (io) =>
    io.out.assign(body(io.a, io.b)),
  );
const isOdd = (token) => token % 2n === 1n;

// Each is a circuit of some width, and a model of its tokens. `small` is the width that is explored.
const PARTS = {
  "a semi-decoupled stage": { circuit: (w) => Fifo(w, 1), model: passOn },
  "a Muller stage": { circuit: (w) => Fifo(w, 1, "muller"), model: passOn },
  "a FIFO": { circuit: (w) => Fifo(w, 3), model: passOn },
  "a Muller FIFO": { circuit: (w) => Fifo(w, 4, "muller"), model: passOn },
  fork: { circuit: (w) => fanOut("Fork", w, 5, (from) => parts.fork("fork", from, 5)), model: toAll(5) },
  "join (pipe_merge)": {
    circuit: (w) => twoIn("Join", w, pairOf(w), (a, b) => parts.join("join", { a, b })),
    model: () => (inputs) => ({ out: inputs }),
  },
  "conditionalJoin (cond_pipe_merge)": {
    circuit: (w) =>
      twoIn("Sometimes", w, pairOf(w, ["first", "second"]), (a, b) =>
        parts.conditionalJoin("join", a, b, a.data.bit(0)),
      ),
    model: () => (inputs) => ({ out: { first: inputs.a, second: inputs.b ?? 0n } }),
    stimulus: (random) => ((a) => ({ a, b: isOdd(a) ? random.bits(8) : undefined }))(random.bits(8)),
  },
  "selectOutput (sel2)": {
    circuit: (w) => fanOut("Select", w, 2, (from) => parts.selectOutput("select", from, from.data.bit(0))),
    model: () => (inputs) => ({ [`out${inputs.in % 2n}`]: inputs.in }),
  },
  "selectOutput of four": {
    circuit: (w) => fanOut("Select", w, 4, (from) => parts.selectOutput("select", from, from.data.slice(1, 0), 4)),
    model: () => (inputs) => ({ [`out${inputs.in % 4n}`]: inputs.in }),
    small: 2,
  },
  selectInput: {
    circuit: (w) =>
      defineModule(
        "Pick",
        { which: channelInput(1), ...numbered("in", 2, channelInput(w)), out: channelOutput(w) },
        (io) => io.out.assign(parts.selectInput("pick", io.which, [io.in0, io.in1])),
      ),
    model: () => (inputs) => ({ out: inputs[`in${inputs.which}`] }),
    stimulus: (random) => ((which) => ({ which, [`in${which}`]: random.bits(8) }))(random.below(2)),
  },
  "merge (call2), after a select": {
    circuit: (w) =>
      inLine("Detour", w, (from) => {
        const [even, odd] = parts.selectOutput("select", from, from.data.bit(0));
        return parts.merge("merge", [even, parts.compute("inverted", odd, odd.data.not())]);
      }),
    model: () => (inputs) => ({ out: isOdd(inputs.in) ? 255n - inputs.in : inputs.in }),
  },
  arbiter: {
    circuit: (w) => twoIn("Arbiter", w, w, (a, b) => parts.arbiter("arbiter", [a, b])),
    model: () => (inputs) => ({ out: [inputs.a, inputs.b] }),
    stimulus: (random) => ({ a: 2n * random.bits(7), b: 2n * random.bits(7) + 1n }),
    orderWithin: { out: isOdd },
  },
  "an arbiter of three": {
    circuit: (w) =>
      defineModule("Arbiter", { ...numbered("in", 3, channelInput(w)), out: channelOutput(w) }, (io) =>
        io.out.assign(parts.arbiter("arbiter", [io.in0, io.in1, io.in2])),
      ),
    model: () => (inputs) => ({ out: Object.values(inputs) }),
    stimulus: (random) => Object.fromEntries([0, 1, 2].map((at) => [`in${at}`, 3 * random.below(85) + at])),
    orderWithin: { out: (token) => token % 3n },
  },
  ...Object.fromEntries(
    [2, 3].flatMap((count) =>
      [false, true].map((overlap) => [
        `sequence (seq${overlap ? "j" : "s"}${count})`,
        {
          circuit: (w) => fanOut("Sequence", w, count, (from) => parts.sequence("steps", from, count, { overlap })),
          model: toAll(count),
        },
      ]),
    ),
  ),
  twice: {
    circuit: (w) => inLine("Twice", w, (from) => parts.twice("twice", from)),
    model: () => (inputs) => ({ out: [inputs.in, inputs.in] }),
  },
  "onceOrTwice (once_or_twice)": {
    circuit: (w) => inLine("Again", w, (from) => parts.onceOrTwice("again", from, from.data.bit(0))),
    model: () => (inputs) => ({ out: isOdd(inputs.in) ? [inputs.in, inputs.in] : inputs.in }),
  },
  ...Object.fromEntries(
    [true, false].map((decoupled) => [
      `conditional (cond${decoupled ? "" : "_undec"})`,
      {
        circuit: (w) => inLine("Filter", w, (from) => parts.conditional("odd", from, from.data.bit(0), { decoupled })),
        model: () => (inputs) => ({ out: isOdd(inputs.in) ? inputs.in : [] }),
      },
    ]),
  ),
  initialToken: {
    circuit: (w) => inLine("Primed", w, (from) => parts.initialToken("first", from, 1)),
    model:
      (waiting = [1]) =>
      (inputs) => ({ out: [...waiting.splice(0), inputs.in] }),
  },
  decouple: { circuit: (w) => inLine("Loose", w, (from) => parts.decouple("decouple", from)), model: passOn },
  "waitUntil, on a stage being empty": {
    circuit: (w) =>
      inLine("Patient", w, (from) => {
        const waited = channel("waited", w);
        const empty = cell.not(waited.ack);
        waited.assign(parts.waitUntil("room", from, [empty]));
        return parts.latchStage("stage", waited);
      }),
    model: passOn,
    instant: ["not$0"],
  },
  "strobe and variable": {
    circuit: (w) =>
      inLine("Total", w, (from) => {
        const [add, report] = parts.sequence("steps", from);
        const sums = channel("sums", w);
        const total = parts.variable("total", sums);
        sums.assign(parts.compute("sum", add, total.add(add.data)));
        return parts.compute("answer", report, total);
      }),
    model:
      (total = 0n) =>
      (inputs) => ({ out: (total = (total + inputs.in) % 256n) }),
  },
  selfTimedAdder: {
    circuit: (w) =>
      defineModule(
        "Add",
        { in: channelInput(bundle({ a: w, b: w, c: 1 })), out: channelOutput(bundle({ sum: w, carry: 1 })) },
        (io) => {
          const { a, b, c } = io.in.data;
          io.out.assign(parts.selfTimedAdder("adder", io.in, a, b, c));
        },
      ),
    model: () => (inputs) =>
      ((total) => ({ out: { sum: total % 256n, carry: total / 256n } }))(inputs.in.a + inputs.in.b + inputs.in.c),
    small: 2,
  },
  toTwoPhase: {
    circuit: (w) =>
      defineModule("Out", { in: channelInput(w), out: channelOutput(w, { protocol: "twoPhase" }) }, (io) =>
        io.out.assign(parts.toTwoPhase("convert", io.in)),
      ),
    model: passOn,
  },
  toFourPhase: {
    circuit: (w) =>
      defineModule("In", { in: channelInput(w, { protocol: "twoPhase" }), out: channelOutput(w) }, (io) =>
        io.out.assign(parts.toFourPhase("convert", io.in)),
      ),
    model: passOn,
  },
  "a two-phase fork, function and join": {
    circuit: (w) =>
      inLine("TwoPhase", w, (from) => {
        const [a, b] = parts.fork("fork", parts.toTwoPhase("two", from));
        const both = parts.join("join", { a, b: parts.compute("square", b, b.data.mul(b.data)) });
        return parts.toFourPhase("four", parts.compute("sum", both, both.data.a.add(both.data.b)));
      }),
    model: () => (inputs) => ({ out: (inputs.in + inputs.in ** 2n) % 256n }),
  },
  "converters between a fork and a join": {
    circuit: (w) =>
      inLine("Converted", w, (from) => {
        const [a, b] = parts.fork("fork", from);
        const both = parts.join("join", { a: parts.toFourPhase("four", parts.toTwoPhase("two", a)), b });
        return parts.compute("either", both, both.data.a.or(both.data.b));
      }),
    model: passOn,
  },
  "dual-rail logic": {
    circuit: (w) =>
      defineModule("Rails", { in: channelInput(pairOf(w)), out: channelOutput(w) }, (io) => {
        const { dualRailAnd: and, dualRailOr: or, dualRailXor: xor, dualRailNot: not } = parts;
        const logic = (a, b) => xor(and(a, not(b)), or(a, b));
        io.out.assign(parts.computeDualRail("rails", io.in, [io.in.data.a, io.in.data.b], logic));
      }),
    model: () => (inputs) => ({ out: (inputs.in.a & ~inputs.in.b) ^ (inputs.in.a | inputs.in.b) }),
  },
};

describe.each(Object.entries(PARTS))("%s", (_, { circuit, model, stimulus, orderWithin, small = 1, instant }) => {
  const wide = circuit(8);

  test.each(["unit", "generic"])("passes its tokens with %s delays spread by 30%%, and meets timing", (delays) => {
    expect(wide).toMatchModel(model, { stimulus, orderWithin, delays, spread: 30, cycles: 60, lanes: 6 });
    expect(wide).toMatchModel(model, { stimulus, orderWithin, delays, spread: 30, cycles: 30, lanes: 6, stall: 0 });
    expect(wide).toMeetTiming({ delays, corner: "max", spread: 30 });
  });

  test("is speed-independent", () => {
    expect(explore(circuit(small), { instant })).toMatchObject({ passed: true, failure: null, silent: [] });
  });
});

describe("poll", () => {
  const ports = { turns: channelInput(), in: channelInput(2), none: channelOutput(), out: channelOutput(2) };
  const Poll = defineModule("Poll", ports, (io) => {
    const { none, found } = parts.poll("poll", io.turns, io.in);
    io.none.assign(none);
    io.out.assign(found);
  });

  test("answers each turn once, with a token if one is waiting", () => {
    const sim = simulate(Poll, { spread: 30 });
    sim.reset();
    const [none, found] = [sim.sink("none"), sim.sink("out")];
    sim.source("turns", [0, 0]);
    sim.drain();
    expect([none.length, found]).toEqual([2, []]);
    sim.source("in", [3, 1, 2], { stall: "3ns" });
    sim.source("turns", new Array(60).fill(0), { stall: "1ns" });
    sim.drain();
    expect([none.length, found]).toEqual([59, [3n, 1n, 2n]]);
  });

  test("is speed-independent", () => expect(Poll).toBeSpeedIndependent());
});

test("a self-timed adder takes two gates longer for each bit that passes a carry", async () => {
  const sim = simulate(PARTS.selfTimedAdder.circuit(32));
  sim.reset();
  const latency = async (a) => {
    const meter = measure(sim);
    await Promise.all([sim.send("in", { a, b: 1, c: 0 }), sim.receive("out")]);
    sim.drain();
    return meter.latency("in", "out").max;
  };
  expect((await latency(2 ** 30 - 1)) - (await latency(2 ** 10 - 1))).toBe(20 * 2 * 100);
});

describe.each([2, 4, 5])("two buses shared by %i inputs", (count) => {
  const ports = { ...numbered("in", count, channelInput(8)), ...numbered("bus", 2, channelOutput(8)) };
  const Buses = defineModule("Buses", ports, (io) => {
    const inputs = [...Array(count).keys()].map((at) => io[`in${at}`]);
    parts.shareBuses("buses", inputs).forEach((bus, at) => io[`bus${at}`].assign(bus));
  });

  test.each(["unit", "generic"])("carry every token once, with %s delays spread by 30%%", (delays) => {
    for (let seed = 1; seed <= 6; seed++) {
      const sim = simulate(Buses, { delays, spread: 30, seed });
      sim.reset();
      const stall = seed % 2 ? 0 : "2ns";
      const buses = [sim.sink("bus0", { stall }), sim.sink("bus1", { stall })];
      const all = [...Array(30 * count).keys()];
      for (let at = 0; at < count; at++) sim.source(`in${at}`, all.slice(30 * at, 30 * at + 30), { stall });
      sim.drain();
      expect(
        buses
          .flat()
          .map(Number)
          .sort((a, b) => a - b),
      ).toEqual(all);
      expect(Math.min(...buses.map((bus) => bus.length))).toBeGreaterThan(5);
    }
  });
});

test("a merge needs its inputs to take turns", () => {
  const Merge = twoIn("Merge", 1, 1, (a, b) => parts.merge("merge", [a, b]));
  expect(Merge).not.toBeSpeedIndependent();
  expect(Merge).toBeSpeedIndependent({ exclusive: [["a", "b"]] });
});

test("steer (steer2) needs its condition held until `idle` has fallen", () => {
  const Steer = defineModule("Steer", { in: channelInput(1), ...numbered("out", 2, channelOutput()) }, (io) => {
    const condition = parts.compute("condition", io.in, io.in.data.repeat(2).xor(1));
    parts
      .steer("steer", condition.req, condition.data.bit(1))
      .forEach((request, at) => io[`out${at}`].req.assign(request));
    condition.ack.assign(cell.or(io.out0.ack, io.out1.ack));
  });
  const quick = ["steer.not$0"];
  expect(Steer).not.toBeSpeedIndependent({ instant: quick });
  expect(Steer).toBeSpeedIndependent({ instant: [...quick, "steer.idle"] });
  expect(Steer).toMatchModel(() => (inputs) => ({ [`out${inputs.in}`]: 0 }), { cycles: 50 });
});

/** The values of some wires after each step has settled. */
function follow(module, names, steps) {
  const sim = simulate(module);
  sim.reset();
  return steps.map((inputs) => (sim.set(inputs), sim.settle(), names.map((name) => sim.bits(name)).join("")));
}

test.each([
  [false, ["10", "00", "01"]],
  [true, ["10", "01", "01"]],
])("with overlap %s, a sequence's second request comes at the right moment", (overlap, requests) => {
  const module = fanOut("Sequence", 1, 2, (from) => parts.sequence("steps", from, 2, { overlap }));
  expect(follow(module, ["out0_req", "out1_req"], [{ in_req: 1 }, { out0_ack: 1 }, { out0_ack: 0 }])).toEqual(requests);
});

test.each([
  [true, ["0", "1", "0", "0"]],
  [false, ["0", "1", "1", "0"]],
])("with decoupled %s, a conditional's acknowledge falls at the right moment", (decoupled, acknowledges) => {
  const module = inLine("Filter", 1, (from) => parts.conditional("odd", from, from.data, { decoupled }));
  const steps = [{ in_data: 1, in_req: 1 }, { out_ack: 1 }, { in_req: 0 }, { out_ack: 0 }];
  expect(follow(module, ["in_ack"], steps)).toEqual(acknowledges);
});

test.each([
  ["semiDecoupled", 6],
  ["muller", 3],
])("six %s stages hold %i tokens", (controller, held) => {
  const sim = simulate(Fifo(4, 6, controller));
  sim.reset();
  const meter = measure(sim);
  sim.source("in", [1, 2, 3, 4, 5, 6, 7, 8]);
  sim.settle();
  const isWaiting = sim.get("in_req") === 1n && sim.get("in_ack") === 0n;
  expect(meter.channel("in").tokens - Number(isWaiting)).toBe(held);
});

test("an arbiter's choices follow the seed, and replay", () => {
  const module = PARTS.arbiter.circuit(2);
  const order = (seed) => {
    const sim = simulate(module, { seed });
    sim.reset();
    const tokens = sim.sink("out");
    sim.source("a", [0]);
    sim.source("b", [1]);
    sim.drain();
    return tokens.join();
  };
  const seeds = [1, 2, 3, 4, 5, 6, 7, 8];
  expect(new Set(seeds.map(order))).toEqual(new Set(["0,1", "1,0"]));
  expect(seeds.map(order)).toEqual(seeds.map(order));
});

describe("a ring", () => {
  const Sum = inLine("RunningSum", 8, (from) => {
    const total = channel("total", 8);
    const both = parts.join("join", { amount: from, total });
    const [out, back] = parts.fork(
      "fork",
      parts.latchStage("hold", parts.compute("sum", both, both.data.amount.add(both.data.total))),
    );
    total.assign(parts.initialToken("zero", parts.latchStage("return", back), 0));
    return out;
  });

  test("keeps a running sum", () => {
    const model =
      (total = 0n) =>
      (inputs) => ({ out: (total = (total + inputs.in) % 256n) });
    expect(Sum).toMatchModel(model, { spread: 30, cycles: 100, lanes: 10 });
  });

  test("has each margin counted from the channel just before", () => {
    const { bundling, passed } = analyzeTiming(Sum, { spread: 30 });
    expect(passed).toBe(true);
    expect(bundling.find(({ name }) => name === "sum").margin).toBeLessThan(2);
    expect(Math.max(...bundling.map(({ margin }) => margin))).toBeLessThan(400);
  });
});

test("completion waits for every bit, coming and going", () => {
  const module = defineModule("Done", { value: input(parts.dualRail(5)), done: output(1) }, (io) =>
    io.done.assign(parts.completion(io.value)),
  );
  const steps = [
    { value_one: 0b00101 },
    { value_zero: 0b01010 },
    { value_zero: 0b11010 },
    { value_one: 0 },
    { value_zero: 0 },
  ];
  expect(follow(module, ["done"], steps)).toEqual(["0", "0", "1", "1", "0"]);
});
