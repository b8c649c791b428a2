import {
  cell,
  channel,
  channelInput,
  channelOutput,
  concat,
  defineModule,
  explore,
  latch,
  mayGlitch,
  unused,
  wire,
} from "latchwork";
import { arbiter, compute, discard, fifo, fork, initialToken, join as joinChannels, latchStage } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { Fifo, inLine } from "../support/handshakes.js";
import { errorFrom } from "../support/helpers.js";

describe("the search", () => {
  test("counts the states of a C-element's join", () => {
    const Join = defineModule("Join", { a: channelInput(), b: channelInput(), out: channelOutput() }, (io) =>
      io.out.assign(joinChannels("join", { a: io.a, b: io.b })),
    );
    // Each half of the handshake has four states of the requests, and one after the C-element has fired.
    expect(explore(Join)).toMatchObject({ passed: true, states: 10, reachedLimit: false });
  });

  test("never passes at its limit, even after .not", () => {
    const module = Fifo(1, 4);
    expect(explore(module, { maxStates: 100 })).toMatchObject({ passed: false, reachedLimit: true, failure: null });
    expect(() => expect(module).toBeSpeedIndependent({ maxStates: 100 })).toThrow("more than 100 states");
    expect(() => expect(module).not.toBeSpeedIndependent({ maxStates: 100 })).toThrow("more than 100 states");
  });

  test("finds a stage that acknowledges before its latches are shut", () => {
    const Hasty = inLine("Hasty", 1, (from) => {
      const to = channel("to", 1);
      const full = cell.cElement(from.req, cell.not(to.ack), { reset: 0 });
      const held = latch("held", 1, { enable: mayGlitch("shut", cell.buf(full)), activeLow: true });
      held.assign(from.data);
      from.ack.assign(full);
      to.req.assign(full);
      to.data.assign(held);
      return to;
    });
    expect(explore(Hasty).failure).toMatchObject({
      kind: "bundling",
      name: "out",
      steps: ["in_req+", "in_ack+", "in_data+"],
    });
  });

  test("finds any bit that is read after its channel has let go of it", () => {
    const Unheld = inLine("Unheld", 4, (from) => {
      const held = latchStage("stage", from);
      return compute("mixed", held, concat(from.data.msb(), held.data.slice(2, 0)));
    });
    expect(explore(Unheld).failure).toMatchObject({ kind: "bundling", name: "out" });
  });

  test.each([
    ["has no token", (back) => fifo("ring", back, { depth: 3 }), "out"],
    ["has too few stages", (back) => initialToken("first", latchStage("ring", back)), "ring.out"],
  ])("finds a ring that %s, while an input goes on", (_, ring, name) => {
    const Dead = defineModule("Dead", { in: channelInput(), out: channelOutput() }, (io) => {
      discard(io.in);
      const back = channel("back");
      const [again, out] = fork("fork", ring(back));
      back.assign(again);
      io.out.assign(out);
    });
    expect(explore(Dead).failure).toMatchObject({ kind: "deadlock", name });
  });

  test("fails, with its sequence, on data that races round an open latch", () => {
    const Racing = inLine("Racing", 1, (from) => {
      const held = latch("held", 1, { enable: from.req, reset: 0 });
      held.assign(held.not());
      return compute("result", from, held.xor(from.data));
    });
    expect(explore(Racing)).toMatchObject({ passed: false, failure: { kind: "oscillation", steps: ["in_req+"] } });
  });

  test("meets a dead state that lies deeper than its limit lets it search", () => {
    const Clogged = defineModule("Clogged", { in: channelInput() }, (io) => {
      const last = fifo("fifo", io.in, { depth: 12 });
      last.ack.assign(0);
      unused(last.req);
    });
    const counts = [];
    const { failure, message } = explore(Clogged, { maxStates: 20_000, onProgress: (states) => counts.push(states) });
    expect(failure.kind).toBe("deadlock");
    // Every stage fills, and the first then keeps its acknowledge high.
    expect(failure.steps.filter((step) => step === "in_req+")).toHaveLength(12);
    expect(message).toContain("One way there from the reset");
    expect(counts[0]).toBeGreaterThan(5000);
  });

  test("says what a pass leaves to static timing", () => {
    expect(explore(Fifo(1, 1)).message).toMatch(/no hazard or deadlock.*\n.*not checked here, but by timing/);
  });

  test("follows a flip-flop", () => {
    const Toggle = (edge) =>
      defineModule("Toggle", { in: channelInput(), a: channelOutput(), b: channelOutput() }, (io) => {
        const turn = wire("turn", 1);
        turn.assign(cell.flipFlop(io.in.req, cell.not(turn, { name: "other" }), { edge, initial: 0 }));
        io.a.req.assign(cell.and(io.in.req, cell.not(turn, { name: "first" })));
        io.b.req.assign(cell.and(io.in.req, turn));
        io.in.ack.assign(cell.or(io.a.ack, io.b.ack));
      });
    const instant = ["turn", "other", "first"];
    expect(Toggle("falling")).toBeSpeedIndependent({ instant });
    expect(Toggle("falling")).not.toBeSpeedIndependent();
  });

  test("lets a mutex lose a request, and says which outputs never send", () => {
    const ports = { a: channelInput(), b: channelInput(), out: channelOutput(), spare: channelOutput() };
    const module = defineModule("Two", ports, (io) => {
      io.out.assign(arbiter("arbiter", [io.a, io.b]));
      io.spare.req.assign(0);
      unused(io.spare.ack);
    });
    expect(explore(module)).toMatchObject({
      passed: true,
      silent: ["spare"],
      message: expect.stringContaining("no token ever crosses spare"),
    });
  });

  test.each([
    [{ maxStates: 0 }, "whole number"],
    [{ exclusive: ["in"] }, "groups of channels"],
    [{ exclusive: [["out"]] }, "is an output"],
    [{ instant: ["fre"] }, 'no signal "fre"'],
  ])("refuses %j", (options, message) => {
    expect(errorFrom(() => explore(Fifo(1, 1), options)).message).toContain(message);
  });
});
