// The usual mistakes in joining parts, each of which must be reported by its cause.
import {
  cell,
  channel,
  channelInput,
  channelOutput,
  compareWithModel,
  defineModule,
  explore,
  instance,
  simulate,
} from "latchwork";
import {
  arbiter,
  compute,
  conditional,
  fifo,
  fork,
  initialToken,
  join,
  latchStage,
  merge,
  selectInput,
  selectOutput,
  sequence,
} from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { Fifo, inLine, passOn } from "../support/handshakes.js";
import { errorFrom, sourceLine } from "../support/helpers.js";

const violationOf = (module, model = passOn, options = {}) =>
  compareWithModel(module, model, { cycles: 20, ...options }).firstViolation;

function started(module, options = {}) {
  const sim = simulate(module, options);
  sim.reset();
  return sim;
}

/** Counts each token down to 0. As it stands it works, and each option can break it. */
const Countdown = ({
  back = (next) => latchStage("back", next),
  prime = (flags) => initialToken("idle", flags, 0),
} = {}) =>
  inLine("Countdown", 2, (from) => {
    const [again, busy] = [channel("again", 2), channel("busy", 1)];
    const entered = selectInput("entry", busy, [from, again]);
    const held = latchStage("held", entered);
    const [work, status] = fork("split", held);
    const [done, more] = selectOutput("exit", work, work.data.any());
    again.assign(back(compute("less", more, (count) => count.sub(1))));
    const flags = compute("flag", status, (count) => count.any());
    busy.assign(prime(fifo("status", flags, { depth: 2 })));
    return done;
  });
const zeros = () => () => ({ out: 0 });

describe("a ring", () => {
  test("that is whole runs", () => expect(Countdown()).toMatchModel(zeros, { cycles: 20 }));

  test.each([
    [
      "without a token",
      { prime: (flags) => flags },
      /: the ring "entry" > "held" > "split" > "status" > "entry" has no token.*\n {2}Add an initialToken/,
    ],
    [
      "with one stage",
      { back: (next) => next },
      /: the ring "entry" > "held" > "split" > "exit" > "entry" has no empty stage.*\n {2}Add a latchStage/,
    ],
    [
      "whose first token chooses the wrong input",
      { prime: (flags) => initialToken("idle", flags, 1) },
      /: "entry" is told to take from its input 1, but the ring .*"exit" > "back" > "entry" has no token/,
    ],
  ])("%s is named first, in simulation and by the search", (_, options, cause) => {
    const { firstViolation, ...counts } = compareWithModel(Countdown(options), zeros, { cycles: 20 });
    expect(counts).toMatchObject({ mismatches: 0, firstMismatch: undefined, violations: 1 });
    for (const { problem, location } of [firstViolation, explore(Countdown(options)).failure]) {
      expect(`: ${problem}`).toMatch(new RegExp(`^.*${cause.source}`));
      expect(sourceLine(location)).toContain('selectInput("entry"');
      expect(problem).not.toMatch(/"\w+\.(?!out\d*")|Countdown waits/);
    }
  });

  test("has each wait with the line of the part that is waited for", () => {
    const { message } = violationOf(Countdown({ prime: (flags) => flags }), zeros);
    const waits = [...message.matchAll(/waits for "(\w+)".*, at (.*):(\d+)$/gm)];
    expect(waits.map(([, name]) => name)).toEqual(expect.arrayContaining(["entry", "status", "split", "held"]));
    for (const [, name, file, line] of waits) expect(sourceLine({ file, line })).toContain(`("${name}",`);
    expect(message).toContain('"status" waits for "split" to send on "flag"');
  });

  const Spinner = (inside) =>
    defineModule("Spinner", { out: channelOutput(1) }, (io) => {
      const back = channel("back", 1);
      const [out, again] = fork("fork", inside(initialToken("first", back, 0)));
      back.assign(again);
      io.out.assign(out);
    });

  // A Muller ring holds a token, its return to zero, and a gap for them to move into.
  test.each([
    ["semiDecoupled", 2],
    ["muller", 3],
  ])("of %s stages needs %i", (controller, least) => {
    const Ring = (depth) => Spinner((from) => fifo("ring", from, { depth, controller }));
    expect(Ring(least)).toBeSpeedIndependent();
    expect(violationOf(Ring(least - 1), zeros).message).toContain(
      'the ring "first" > "ring" > "fork" > "first" has no empty stage',
    );
  });

  test("that drops its token is told so", () => {
    const Leaky = Spinner((from) => fifo("ring", conditional("odd", from, from.data), { depth: 2 }));
    expect(violationOf(Leaky, zeros).message).toContain('has lost the token of "first"');
  });

  test("is not blamed when something outside it holds it up", async () => {
    const sim = started(Countdown());
    await expect(Promise.all([1, 2, 3].map((count) => sim.send("in", count)))).rejects.toThrow(
      /^.*: the test does not take the token on "out"\.\n {2}receive\(\) it, or add a sink\(\)/,
    );
    await expect(started(Countdown()).receive("out")).rejects.toThrow(
      /^.*: the circuit waits for a token on "in", which the test does not send\.\n {2}send\(\)/,
    );
    const Deafened = Spinner((from) => {
      const [onward, copy] = fork("tap", fifo("ring", from, { depth: 2 }));
      copy.ack.assign(cell.cElement(copy.req, cell.not(copy.req), { reset: 0, rise: [copy.data] }));
      return onward;
    });
    expect(violationOf(Deafened, zeros).message).toContain("nothing can move");
  });

  test("that goes round for longer than the timeout is a timeout, with its cure first", () => {
    const Busy = inLine("Busy", 1, (from) => {
      const loop = channel("loop");
      loop.assign(initialToken("first", fifo("ring", loop, { depth: 2 })));
      return from;
    });
    const { kind, problem } = violationOf(Busy, passOn, { timeout: "1us" });
    expect(problem).toMatch(/^timeout at .*raise the timeout\.\n {2}Tokens still go round "loop".* for 1 us/);
    expect(kind).toBe("timeout");
  });
});

test("parts that wait for each other are listed, and the test is not blamed", () => {
  const Crossed = defineModule("Crossed", { in: channelInput(), out: channelOutput() }, (io) => {
    const [first, second] = sequence("turns", io.in);
    io.out.assign(join("join", { first, second }));
  });
  expect(violationOf(Crossed).message).toMatch(
    /nothing can move.*\n.*\n.*"turns" waits for "join" to acknowledge.*\n.*"join" waits for "turns" to send/,
  );
});

test("a module of the user's is not folded away for having a part's name", async () => {
  const Own = inLine("Fifo", 1, (from) => latchStage("second", latchStage("first", from)));
  const sim = started(inLine("Outer", 1, (from) => instance("own", Own, { in: from }).out));
  await expect(sim.receive("out")).rejects.toThrow('"own.second" waits for "own.first"');
});

test("drain() says that a token is left at an output without a sink", () => {
  const sim = started(Fifo(4, 2));
  sim.source("in", [5]);
  expect(() => sim.drain()).toThrow(/the test does not take the token on "out"\.\n.*sink\(\)/);
  const tokens = sim.sink("out");
  sim.drain();
  expect(tokens).toEqual([5n]);
});

describe("a merge with requests on both inputs", () => {
  const Both = (part) =>
    defineModule("Both", { a: channelInput(4), b: channelInput(4), out: channelOutput(4) }, (io) => {
      const either = part("either", [io.a, io.b]);
      io.out.assign(latchStage("held", either));
    });
  const CAUSE = /the merge "either" has requests on "a" and "b" at once\n.*arbiter\(\)/;
  const model = () => () => ({ out: [null, null] });

  test("is reported before anything that follows from it, whatever the delays", () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { kind, name, message, location } = violationOf(Both(merge), model, { seed, spread: 30 });
      expect([kind, name, message]).toEqual(["protocol", "either", expect.stringMatching(CAUSE)]);
      expect(sourceLine(location)).toContain('part("either"');
    }
    expect(Both(arbiter)).toMatchModel(model, { cycles: 20, lanes: 5, spread: 30 });
  });

  test("is reported if the second comes while the first is returning to zero", () => {
    const sim = started(Both(merge));
    sim.set({ a_data: 1, b_data: 2, a_req: 1 });
    sim.settle();
    sim.set({ a_req: 0 });
    expect(errorFrom(() => sim.set({ b_req: 1 })).message).toMatch(CAUSE);
  });

  test("is found by the search", () => {
    const { failure, message } = explore(Both(merge));
    expect(failure.steps).toEqual(["a_req+", "b_req+"]);
    expect(message).toMatch(CAUSE);
  });
});
