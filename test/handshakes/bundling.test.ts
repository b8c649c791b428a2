// Static bundling on circuits in which it is hard to tell one token from the next. Simulation is the judge.
import {
  analyzeTiming,
  cell,
  channel,
  channelInput,
  channelOutput,
  compareWithModel,
  constant,
  defineModule,
  latch,
  matchedDelay,
  Random,
  register,
} from "latchwork";
import { compute, discard, fifo, fork, initialToken, join, latchStage, selectOutput, steer } from "latchwork/parts";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { inLine } from "../support/handshakes.js";
import { elaborationError } from "../support/helpers.js";

const OPERATIONS = [
  [(a, b) => a.add(b), (a, b) => a + b],
  [(a, b) => a.xor(b), (a, b) => a ^ b],
  [(a, b) => a.mul(b).add(1), (a, b) => a * b + 1n],
  [(a) => a.not(), (a) => ~a],
];

/** An accumulator whose ring and output draw on one pool of logic, through any number of channels on the way. */
function randomRing(seed) {
  const random = new Random(seed);
  const steps = [2, 3, 4].map((count) => [OPERATIONS[random.below(4)], count - 1, random.below(count)]);
  const pool = (first, side, cut = (value) => value) =>
    steps.reduce((values, [forms, a, b]) => [...values, cut(forms[side](values[a], values[b]))], first);
  const [kept, sent] = [random.below(5), random.below(5)];
  const circuit = inLine("Ring", 4, (from) => {
    const back = channel("back", 4);
    const both = join("both", { from, back: initialToken("one", back, 1) });
    const held = random.chance(0.5) ? latchStage("held", both) : both;
    const values = pool([held.data.back, held.data.from], 0);
    const [inner, outer] = fork("fork", held).map((branch, side) => {
      for (let hop = random.below(4); hop > 0; hop--) {
        branch = compute(`hop${side}${hop}`, branch, values[random.below(5)]);
        if (random.chance(0.5)) continue;
        const [taken, never] = selectOutput(`way${side}${hop}`, branch, constant(1, 0));
        discard(never);
        branch = taken;
      }
      return branch;
    });
    back.assign(fifo("ring", compute("kept", inner, values[kept]), { depth: 2 }));
    return compute("sent", outer, values[sent]);
  });
  const model = () => {
    let state = 1n;
    return (tokens) => {
      const values = pool([state, tokens.in], 1, (value) => value & 15n);
      state = values[kept];
      return { out: values[sent] };
    };
  };
  return { circuit, model };
}

test.each(Array.from({ length: 16 }, (_, at) => at + 1))("random ring %i has long enough delays", (seed) => {
  const { circuit, model } = randomRing(seed);
  expect(circuit).toMeetTiming({ spread: 30 });
  expect(circuit).toMatchModel(model, { spread: 30, seed, lanes: 2, cycles: 15 });
});

test("a Sutherland pipeline, whose acknowledge is also its next request, meets timing", () => {
  const twoPhase = { protocol: "twoPhase" };
  const stage = (name, from) => {
    const to = channel(name, 4, twoPhase);
    const capture = cell.cElement(from.req, cell.not(to.ack), { reset: 0 });
    const held = latch(`${name}Held`, 4, { enable: cell.xnor(capture, to.ack) });
    held.assign(from.data);
    const captured = cell.delayLine(capture, 300);
    from.ack.assign(captured);
    to.req.assign(matchedDelay(captured));
    to.data.assign(held);
    return to;
  };
  const Pipe = defineModule("Pipe", { in: channelInput(4, twoPhase), out: channelOutput(4, twoPhase) }, (io) => {
    const first = stage("first", io.in);
    io.out.assign(stage("second", compute("next", first, first.data.add(1))));
  });
  expect(Pipe).toMeetTiming({ spread: 30 });
  expect(Pipe).toMatchModel(() => (tokens) => ({ out: (tokens.in + 1n) % 16n }), { spread: 30, cycles: 40 });
});

test("a register on a handshake's clock has one handshake in which to feed itself", () => {
  const Toggle = (delay) =>
    defineModule("Toggle", { in: channelInput(), out: channelOutput(1) }, (io) => {
      const state = register("state", 1, { clock: io.in.req, reset: 0, resetKind: "async" });
      state.assign(cell.not(state, { delay }));
      io.out.req.assign(cell.delayLine(io.in.req, 500));
      io.out.data.assign(state);
      io.in.ack.assign(io.out.ack);
    });
  const toggles = () => {
    let state = 0n;
    return () => ({ out: (state ^= 1n) });
  };
  // The handshake takes 1 ns, of which the flip-flop's delay and its setup time take 100 ps each.
  const verdicts = [800, 850].map((delay) => [
    analyzeTiming(Toggle(delay)).bundling.find(({ kind }) => kind === "storage").margin,
    compareWithModel(Toggle(delay), toggles, { stall: 0, cycles: 10 }).violations,
  ]);
  expect(verdicts).toEqual([
    [0, 0],
    [-50, 1],
  ]);
});

test("a condition that steers a request must come before it", () => {
  const Steered = (delay) =>
    defineModule("Steered", { in: channelInput(1), a: channelOutput(), b: channelOutput() }, (io) => {
      const [a, b] = steer("steer", cell.delayLine(io.in.req, delay), cell.buf(io.in.data, { delay: 400 }));
      io.a.req.assign(a);
      io.b.req.assign(b);
      io.in.ack.assign(cell.or(io.a.ack, io.b.ack));
    });
  expect(analyzeTiming(Steered(300)).bundling[0]).toMatchObject({ kind: "gate", from: "in", margin: -200 });
  expect(Steered(500)).toMeetTiming();
});

test("no delay matches the data of an input that was never joined", () => {
  const { message, line } = elaborationError({ a: channelInput(4), b: channelInput(4), y: channelOutput(4) }, (io) => {
    discard(io.b);
    io.y.assign(compute("sum", io.a, io.a.data.add(io.b.data)));
  });
  expect(message).toMatch(/no delay can match the data of "y": it follows "b_data\[\d\]"/);
  expect(line).toContain('compute("sum"');
});
