import {
  bundle,
  cell,
  channelInput,
  channelOutput,
  clockInput,
  compareWithModel,
  defineModule,
  enumeration,
  faultCoverage,
  input,
  register,
  resetInput,
  signed,
  simulate,
  toggleCoverage,
} from "latchwork";
import { compute, fifo, join as joinChannels, latchStage } from "latchwork/parts";
import "latchwork/vitest";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Fifo, inLine, passOn } from "../support/handshakes.js";
import { errorFrom, scratch } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

function started(module, options = {}) {
  const sim = simulate(module, options);
  sim.reset();
  return sim;
}

const Queue = Fifo(8, 3);
const Adder = defineModule("Adder", { a: channelInput(8), b: channelInput(8), out: channelOutput(8) }, (io) => {
  const both = joinChannels("both", { a: io.a, b: io.b });
  io.out.assign(compute("sum", both, both.data.a.add(both.data.b)));
});

describe("send and receive", () => {
  test("pass tokens through a FIFO", async () => {
    const sim = started(Queue);
    for (const token of [7, 8, 9]) await sim.send("in", token);
    expect([await sim.receive("out"), await sim.receive("out"), await sim.receive("out")]).toEqual([7n, 8n, 9n]);
  });

  test("run side by side, at the same times in whichever order the tasks start", async () => {
    const run = async (isReversed) => {
      const sim = started(Adder, { spread: 30, seed: 5 });
      const times = [];
      const sender = (port, tokens) => async () => {
        for (const token of tokens) await sim.send(port, token, { stall: "2ns" });
      };
      const receiver = async () => {
        for (let count = 0; count < 3; count++) times.push([await sim.receive("out", { stall: "2ns" }), sim.time]);
      };
      const tasks = [sender("a", [1, 2, 3]), sender("b", [10, 20, 30]), receiver];
      await Promise.all((isReversed ? tasks.reverse() : tasks).map((task) => task()));
      return times;
    };
    const times = await run(false);
    expect(times.map(([sum]) => sum)).toEqual([11n, 22n, 33n]);
    expect(await run(true)).toEqual(times);
  });

  test("carry bundles, members and signed numbers, or nothing", async () => {
    const shape = bundle({ op: enumeration(["Add", "Sub"]), amount: signed(4) });
    const ports = { in: channelInput(shape), go: channelInput(), out: channelOutput(shape), done: channelOutput() };
    const sim = started(
      defineModule("Typed", ports, (io) => {
        io.out.assign(latchStage("a", io.in));
        io.done.assign(latchStage("b", io.go));
      }),
    );
    await Promise.all([sim.send("in", { op: "Sub", amount: -3 }), sim.send("go")]);
    expect([await sim.receive("out"), await sim.receive("done")]).toEqual([{ op: 1n, amount: -3n }, 0n]);
    expect(() => sim.send("in", { op: "Add" })).toThrow('the token for "in" lacks its field "amount"');
    expect(() => sim.send("in", { op: "Add", amont: 1 })).toThrow(/no field "amont"\n.*amount/);
    expect(() => sim.send("in", 3)).toThrow(/cannot be 3\n.*op, amount/);
    expect(() => sim.send("go", 3)).toThrow("carries no data");
  });

  test("refuse what cannot be meant", () => {
    const sim = started(Queue);
    expect(() => sim.send("out", 1)).toThrow(/"out" is an output of Queue\n.*receive/);
    expect(() => sim.receive("ot")).toThrow(/no output channel "ot"\n.*"out"/);
    expect(() => sim.send("in", 256)).toThrow(/256/);
    expect(() => sim.send("in", "x")).toThrow("no unknown bits");
    expect(() => sim.send("in", 1, { stal: 1 })).toThrow("stall");
    sim.sink("out");
    expect(() => sim.receive("out")).toThrow("a sink already takes");
    expect(() => simulate(defineModule("Plain", { a: input(1) }, (io) => cell.buf(io.a))).send("a")).toThrow(
      "no channels",
    );
    expect(() => simulate(Queue, { engine: "compiled" })).toThrow(/event engine/);
    expect(() => simulate(Queue, { spread: 100 })).toThrow("percentage");
  });

  test("without a reset, name the C-element that is unknown", () => {
    expect(() => simulate(Queue).send("in", 1)).toThrow(/unknown \(X\).*\n.*C-element "fifo.stage0.full".*reset\(\)/);
  });

  test("fail when the circuit is reset under them, and start afresh after it", async () => {
    const sim = started(Queue);
    await sim.send("in", 1);
    await sim.receive("out");
    const waiting = sim.receive("out");
    await sim.send("in", 2);
    sim.reset();
    await expect(waiting).rejects.toThrow("was reset");
    await sim.send("in", 3);
    expect(await sim.receive("out")).toBe(3n);
  });

  test("work while a clock runs", async () => {
    const ports = { clk: clockInput(), rst: resetInput(), in: channelInput(4), out: channelOutput(4) };
    const Sampled = defineModule("Sampled", ports, (io) => {
      const [seen, asked] = ["seen", "asked"].map((name) => register(name, 1, { reset: 0, setup: 0 }));
      seen.assign(io.in.req);
      asked.assign(seen);
      io.out.req.assign(asked);
      io.out.data.assign(io.in.data.add(1));
      io.in.ack.assign(io.out.ack);
    });
    const sim = started(Sampled);
    expect(await Promise.all([sim.send("in", 4), sim.receive("out")])).toEqual([undefined, 5n]);
    await expect(sim.receive("out", { timeout: "1us" })).rejects.toThrow(/no token has come in or gone out for 1 us/);
    expect(Sampled).toMatchModel(() => (inputs) => ({ out: (inputs.in + 1n) % 16n }), { cycles: 20, stall: 0 });
  });
});

describe("sources and sinks", () => {
  const run = (seed) => {
    const sim = started(Queue, { seed, spread: 30 });
    const tokens = sim.sink("out", { stall: "5ns" });
    sim.source("in", [...Array(40).keys()], { stall: "3ns" });
    sim.drain();
    return { tokens: tokens.map(Number), time: sim.time };
  };

  test("stall by the seed, and replay exactly", () => {
    expect(run(1).tokens).toEqual([...Array(40).keys()]);
    expect(run(1)).toEqual(run(1));
    expect(run(2).time).not.toBe(run(1).time);
  });

  test("go on whenever time passes", () => {
    const sim = started(Queue);
    const tokens = sim.sink("out");
    sim.source(
      "in",
      (function* () {
        for (let count = 0; ; count++) yield count % 256;
      })(),
    );
    sim.advance("20ns");
    expect(tokens.length).toBeGreaterThan(10);
    expect(tokens.map(Number)).toEqual([...tokens.keys()]);
  });

  test("a source's data is unknown whenever the protocol allows", () => {
    const vcd = join(scratch(), "run.vcd");
    const sim = started(Fifo(1, 1), { vcd });
    // The ports keep still for 1 ns after the reset.
    const start = sim.time + 1000;
    sim.source("in", [1]);
    sim.settle();
    sim.close();
    // The acknowledge takes a C-element and the latches' driver.
    expect(parseVcd(vcd).variables["Queue.in_data"].slice(1)).toEqual([
      [start, "1"],
      [start + 200, "x"],
    ]);
  });
});

test("spread gives each gate its own delays within the range, by the seed", () => {
  const names = [...Array(200).keys()].map((at) => `g${at}`);
  const module = defineModule("Gates", { a: input(1) }, (io) => names.forEach((name) => cell.buf(io.a, { name })));
  const delays = (seed) => {
    const vcd = join(scratch(), "gates.vcd");
    const sim = simulate(module, { delays: "unit", spread: 30, seed, vcd });
    sim.advance(1000);
    sim.set({ a: 1 });
    sim.settle();
    sim.close();
    const { variables } = parseVcd(vcd);
    return names.map((name) => variables[`Gates.${name}`].at(-1)[0] - 1000);
  };
  const first = delays(1);
  expect([Math.min(...first), Math.max(...first)]).toEqual([
    expect.toBeOneOf([70, 71, 72]),
    expect.toBeOneOf([128, 129, 130]),
  ]);
  expect(delays(1)).toEqual(first);
  expect(delays(2)).not.toEqual(first);
});

describe("against a model", () => {
  const stimulus = [1, 2, 3, 4].map((token) => ({ in: token }));
  const compare = (model, options = {}) => compareWithModel(Queue, model, { stimulus, seed: 9, ...options });

  test("counts tokens, over every lane", () => {
    expect(compare(passOn, { lanes: 3 })).toMatchObject({
      engine: "event",
      compared: 12,
      mismatches: 0,
      violations: 0,
    });
  });

  test("a wrong token is named with its channel, number and seed, and has a waveform", () => {
    const vcd = join(scratch(), "wrong.vcd");
    const { mismatches, firstMismatch } = compare(() => (inputs) => ({ out: inputs.in === 3n ? 30 : inputs.in }), {
      vcd,
    });
    expect([mismatches, firstMismatch]).toMatchObject([
      1,
      { cycle: 2, port: "out", actual: "3", expected: "30", seed: 9 },
    ]);
    expect(firstMismatch.report).toMatch(
      /\(seed 9\): token 2 on "out" is 3, but the model gives 30\n.*step 2, for { in: 3 }\n {2}Before it came 1, 2/,
    );
    expect(parseVcd(vcd).variables["Queue.out_data"].map(([, value]) => parseInt(value, 2))).toContain(3);
  });

  test("a token too many, too few or out of order fails", () => {
    const giving = (...tokens) => compare(() => () => ({ out: tokens.splice(0) }));
    expect(giving(1, 2, 3).firstMismatch.report).toContain("is 4, but the model gives no such token");
    expect(giving(1, 2, 3, 4, 5)).toMatchObject({
      mismatches: 0,
      firstMismatch: undefined,
      firstViolation: { kind: "deadlock", message: expect.stringContaining('1 more token on "out", starting with 5') },
    });
    expect(giving(1, 3, 2, 4).mismatches).toBe(2);
    expect(giving(1, null, 3, 4).mismatches).toBe(0);
  });

  test("orderWithin frees only the order that it names", () => {
    const giving = (...tokens) =>
      compare(() => () => ({ out: tokens.splice(0) }), { orderWithin: { out: (token) => token % 2n } });
    expect([giving(2, 4, 1, 3).mismatches, giving(4, 2, 1, 3).mismatches]).toEqual([0, 2]);
  });

  test("plain inputs hold the value of the first step", () => {
    const Offset = defineModule("Offset", { by: input(4), in: channelInput(4), out: channelOutput(4) }, (io) =>
      io.out.assign(compute("sum", io.in, io.in.data.add(io.by))),
    );
    const model = () => (inputs) => ({ out: inputs.in + inputs.by });
    expect(Offset).toMatchModel(model, { stimulus: [{ by: 5, in: 1 }, { in: 2 }] });
    expect(() => compareWithModel(Offset, model, { stimulus: [{ in: 1 }, { by: 1 }] })).toThrow(
      'changes "by" in step 1',
    );
  });

  test.each([
    [() => () => ({}), {}, "would check nothing"],
    [() => () => ({ ou: 1 }), {}, /"ou", which is not an output channel.*\n.*"out"/],
    [() => () => ({ out: 300 }), {}, /the model's "out" in step 0/],
    [passOn, { stimulus: [{ inn: 1 }] }, /"inn", which is not an input.*\n.*"in"/],
    [passOn, { cycles: 5 }, "ends after 4 steps"],
    [passOn, { orderWithin: { in: Number } }, 'orderWithin names "in"'],
  ])("a test that cannot be right is refused (%#)", (model, options, message) => {
    expect(errorFrom(() => compare(model, options)).message).toMatch(message);
  });

  test("faults and toggles show how good the stimulus is", () => {
    const module = inLine("Short", 2, (from) => fifo("fifo", from, { depth: 2 }));
    const low = { stimulus: (random) => ({ in: random.below(2) }), cycles: 30 };
    const { survivors } = faultCoverage(module, passOn, low);
    expect(survivors.map(({ net, stuckAt }) => `${net} ${stuckAt}`)).toEqual([
      "fifo.stage0.held[1] 0",
      "fifo.stage1.held[1] 0",
      "in_data[1] 0",
    ]);
    expect(faultCoverage(module, passOn, { cycles: 30 }).survivors).toEqual([]);
    expect(toggleCoverage(module, low).untoggled).toHaveLength(3);
  });
});
